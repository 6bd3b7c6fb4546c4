#include "server/environment/change.h"

#include <string.h>
#include <unistd.h>

/* Whether a header's list of entity tags has "*" or the revision. The quotes may be left out, since
 * people paste a revision; a weak tag counts, since a proxy that compresses makes one. */
static bool lists_revision(const char *tags, const char *revision) {
    static const char separators[] = ", \t\"";
    while (*(tags += strspn(tags, separators))) {
        size_t length = strcspn(tags, separators);
        if (length == 1 && *tags == '*') return true;
        if (length == strlen(revision) && memcmp(tags, revision, length) == 0) return true;
        tags += length;
    }
    return false;
}

static bool check_terms(registry *envs, const char *name, change_terms terms, problem *why) {
    if (!terms.if_match && !terms.if_none_match) return true;
    environment *current = registry_reread(envs, name, why);
    if (!current && why->code == PROBLEM_OVERLOADED) return false;
    bool exists = current || why->code != PROBLEM_UNKNOWN_ENVIRONMENT;
    digest_name revision = current ? current->revision : (digest_name){""};
    environment_release(current);

    if (terms.if_match && !(exists && lists_revision(terms.if_match, revision.text)))
        return refuse(why, PROBLEM_REVISION_MISMATCH, "If-Match does not hold: \"%s\" %s%s", name,
                      revision.text[0] ? "is now at revision "
                      : exists         ? "is a broken file"
                                       : "does not exist",
                      revision.text);
    if (terms.if_none_match && exists && lists_revision(terms.if_none_match, revision.text))
        return refuse(why, PROBLEM_REVISION_MISMATCH,
                      "If-None-Match does not hold: \"%s\" exists already", name);
    return true;
}

bool change_put(registry *envs, const char *name, environment *env, change_terms terms,
                bool *created, problem *why) {
    file_claim claim;
    if (!folder_claim(registry_folder(envs), name, terms.cancel, &claim, why)) return false;
    *created = access(claim.file.text, F_OK) != 0;
    bool done = check_terms(envs, name, terms, why) &&
                folder_replace(&claim, env->text.data, env->text.size, why);
    if (done) registry_adopt(envs, name, env);
    folder_release(&claim);
    return done;
}

bool change_delete(registry *envs, const char *name, change_terms terms, problem *why) {
    if (!name_is_valid(name)) return registry_refuse_unknown(name, why);
    file_claim claim;
    if (!folder_claim(registry_folder(envs), name, terms.cancel, &claim, why)) return false;
    bool done = (access(claim.file.text, F_OK) == 0 || registry_refuse_unknown(name, why)) &&
                check_terms(envs, name, terms, why) && folder_remove(&claim, why);
    folder_release(&claim);
    /* A look-up forgets a file that is gone. */
    if (done) environment_release(registry_find(envs, name, why));
    return done;
}
