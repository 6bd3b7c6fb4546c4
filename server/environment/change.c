#include "server/environment/change.h"

#include <string.h>
#include <unistd.h>

/* The quotes may be left out, since people paste a revision; a weak tag counts, since a proxy that
 * compresses makes one. */
bool tags_have_revision(const char *tags, const char *revision) {
    static const char separators[] = ", \t\"";
    while (*(tags += strspn(tags, separators))) {
        size_t length = strcspn(tags, separators);
        if (length == 1 && *tags == '*') return true;
        if (length == strlen(revision) && memcmp(tags, revision, length) == 0) return true;
        tags += length;
    }
    return false;
}

/* revision is empty for a file that is missing or broken. */
static bool check_revision(const char *name, bool exists, const char *revision, change_terms terms,
                           problem *why) {
    if (terms.if_match && !(exists && tags_have_revision(terms.if_match, revision)))
        return refuse(why, PROBLEM_REVISION_MISMATCH, "If-Match does not hold: \"%s\" %s%s", name,
                      revision[0] ? "is now at revision "
                      : exists    ? "is a broken file"
                                  : "does not exist",
                      revision);
    if (terms.if_none_match && exists && tags_have_revision(terms.if_none_match, revision))
        return refuse(why, PROBLEM_REVISION_MISMATCH,
                      "If-None-Match does not hold: \"%s\" exists already", name);
    return true;
}

static bool check_terms(registry *envs, const char *name, change_terms terms, problem *why) {
    if (!terms.if_match && !terms.if_none_match) return true;
    environment *current = registry_find(envs, name, why);
    if (!current && why->code == PROBLEM_OVERLOADED) return false;
    bool exists = current || why->code != PROBLEM_UNKNOWN_ENVIRONMENT;
    digest_name revision = current ? current->revision : (digest_name){""};
    environment_release(current);
    return check_revision(name, exists, revision.text, terms, why);
}

static bool publish(registry *envs, const char *name, file_claim *claim, environment *env,
                    problem *why) {
    registry_expect(envs, name, env);
    bool written = folder_replace(claim, env->text.data, env->text.size, why);
    if (written) registry_adopt(envs, name, env);
    registry_expect(envs, name, NULL);
    return written;
}

bool change_put(registry *envs, const char *name, environment *env, change_terms terms,
                bool *created, problem *why) {
    file_claim claim;
    if (!folder_claim(registry_folder(envs), name, terms.cancel, &claim, why)) return false;
    *created = access(claim.file.text, F_OK) != 0;
    bool done = check_terms(envs, name, terms, why) && publish(envs, name, &claim, env, why);
    folder_release(&claim);
    return done;
}

bool change_delete(registry *envs, const char *name, change_terms terms, problem *why) {
    if (!name_is_valid(name)) return registry_refuse_unknown(name, why);
    file_claim claim;
    if (!folder_claim(registry_folder(envs), name, terms.cancel, &claim, why)) return false;
    bool done = (access(claim.file.text, F_OK) == 0 || registry_refuse_unknown(name, why)) &&
                check_terms(envs, name, terms, why) && folder_remove(&claim, why);
    if (done) registry_adopt(envs, name, NULL);
    folder_release(&claim);
    return done;
}

/* The entity tag is the whole environment's, but "If-None-Match: *" asks for a new item. */
static environment *edit_claimed(registry *envs, const char *name, item_edit edit,
                                 change_terms terms, bool *created, problem *why) {
    environment *current = registry_find(envs, name, why), *edited = NULL;
    if (!current) return NULL;
    bool must_be_new = terms.if_none_match && tags_have_revision(terms.if_none_match, "");
    if (must_be_new) terms.if_none_match = NULL;
    if (check_revision(name, true, current->revision.text, terms, why))
        edited = edit_apply(current, edit, registry_limits(envs), terms.cancel, created, why);
    environment_release(current);
    if (!edited || !must_be_new || *created) return edited;
    environment_release(edited);
    (void)refuse(why, PROBLEM_REVISION_MISMATCH,
                 "If-None-Match does not hold: the %s exists already", edit.address.home->noun);
    return NULL;
}

environment *change_edit(registry *envs, const char *name, item_edit edit, change_terms terms,
                         bool *created, problem *why) {
    if (!name_is_valid(name)) {
        registry_refuse_unknown(name, why);
        return NULL;
    }
    file_claim claim;
    if (!folder_claim(registry_folder(envs), name, terms.cancel, &claim, why)) return NULL;
    environment *edited = edit_claimed(envs, name, edit, terms, created, why);
    if (edited && !publish(envs, name, &claim, edited, why)) {
        environment_release(edited);
        edited = NULL;
    }
    folder_release(&claim);
    return edited;
}
