#include "server/environment/edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/writer.h"
#include "server/environment/folder.h"
#include "server/input/document.h"

#define SPACE " \t\r\n"

static const collection collections[] = {
    {"obstacles", "obstacle", true, PROBLEM_NOT_FOUND},
    {"zones", "zone", true, PROBLEM_NOT_FOUND},
    {"places", "place", false, PROBLEM_UNKNOWN_PLACE},
    {"robots", "robot", false, PROBLEM_UNKNOWN_ROBOT},
};

const collection *collection_find(const char *text) {
    size_t length = strcspn(text, "/");
    for (size_t i = 0; i < sizeof collections / sizeof *collections; i++)
        if (strlen(collections[i].key) == length && memcmp(collections[i].key, text, length) == 0)
            return &collections[i];
    return NULL;
}

/* ---- Finding an item ---- */

typedef struct {
    json_cursor home; /* on the collection; without one, on the environment's last member */
    json_cursor item; /* on the item; without one, on the collection's last entry */
    bool has_member, has_container, found; /* a member that is null is no container */
    size_t index;                          /* of the item, or where it would be added */
} location;

static bool is_addressed(const json_cursor *entry, size_t index, item_address address) {
    if (!address.name) return index == address.index;
    if (!address.home->is_list) return span_is_string(entry->begin, address.name);
    if (*entry->value.begin != '{') return false;
    json_cursor member = cursor_open(entry->value.begin);
    return cursor_find(&member, "name") && span_is_string(member.value.begin, address.name);
}

static bool locate(const environment *env, item_address address, location *at, problem *why) {
    *at = (location){.home = cursor_open(strchr(env->text.data, '{'))};
    document_lacked_memory();
    at->has_member = cursor_find(&at->home, address.home->key);
    at->has_container = at->has_member && strchr("[{", *at->home.value.begin);
    json_cursor entry = cursor_open(at->has_container ? at->home.value.begin : "[]");
    at->item = entry;
    for (size_t index = 0; cursor_next(&entry); index++) {
        bool addressed = is_addressed(&entry, index, address);
        if (addressed && at->found)
            return refuse(why, PROBLEM_INVALID_REQUEST,
                          "several %s are called \"%.100s\"; choose one by its position, such as "
                          "%s?index=%zu",
                          address.home->key, address.name, address.home->key, at->index);
        if (at->found) continue;
        at->item = entry;
        at->found = addressed;
        at->index = addressed ? index : index + 1;
    }
    return !document_lacked_memory() || refuse_no_memory(why);
}

static bool refuse_missing(item_address address, const location *at, problem *why) {
    const collection *home = address.home;
    if (address.name)
        return refuse(why, home->unknown, "there is no %s \"%.100s\"", home->noun, address.name);
    return refuse(why, home->unknown, "there is no %s at index %zu; the list has %zu", home->noun,
                  address.index, at->index);
}

bool edit_get(const environment *env, item_address address, json_span *item, problem *why) {
    location at;
    if (!locate(env, address, &at, why)) return false;
    *item = at.item.value;
    return at.found || refuse_missing(address, &at, why);
}

/* ---- Changing the text ---- */

static void add_span(buffer *out, const char *begin, const char *end) {
    buffer_add(out, begin, (size_t)(end - begin));
}

static void add_string(buffer *out, const char *text) {
    buffer quoted = {0};
    write_text(&quoted, NULL, text);
    buffer_add(out, quoted.data, quoted.size);
    out->failed |= quoted.failed;
    buffer_free(&quoted);
}

/* An item of a list carries its own name, which the body may leave to the address. */
static bool add_value(buffer *out, item_edit edit, problem *why) {
    json_span value = span_of_value(edit.json);
    const char *name = edit.address.home->is_list ? edit.address.name : NULL;
    json_cursor member = cursor_open(*value.begin == '{' ? value.begin : "{}");
    bool is_named = cursor_find(&member, "name");
    if (name && is_named && !span_is_string(member.value.begin, name))
        return refuse_at(why, PROBLEM_INVALID_REQUEST, "/name",
                         "name must be \"%.100s\", as in the URL, or be left out", name);
    if (!name || is_named) {
        add_span(out, value.begin, value.end);
        return true;
    }
    buffer_text(out, "{\"name\": ");
    add_string(out, name);
    if (*value.begin == '{') {
        if (member.begin != member.value.end) buffer_text(out, ", ");
        add_span(out, value.begin + 1, value.end);
    } else {
        buffer_text(out, ", \"polygon\": ");
        add_span(out, value.begin, value.end);
        buffer_text(out, "}");
    }
    return true;
}

/* Begins an entry after last, with the same indentation. */
static void begin_entry(buffer *out, const json_cursor *last, const char *key) {
    if (last->begin != last->value.end) {
        const char *indent = last->begin;
        while (strchr(SPACE, indent[-1])) indent--;
        buffer_text(out, ",");
        add_span(out, indent, last->begin);
    }
    if (!key) return;
    add_string(out, key);
    buffer_text(out, ": ");
}

/* The text that the edit replaces. A removed entry takes one comma with it. */
static json_span replaced_span(const location *at, bool removes) {
    if (!at->has_container)
        return (json_span){at->has_member ? at->home.value.begin : at->home.value.end,
                           at->home.value.end};
    const json_cursor *item = &at->item;
    if (!at->found) return (json_span){item->value.end, item->value.end};
    if (!removes) return item->value;
    json_cursor next = *item;
    if (cursor_next(&next)) return (json_span){item->begin, next.begin};
    return (json_span){item->previous_end, item->value.end};
}

static bool add_replacement(buffer *out, const location *at, item_edit edit, problem *why) {
    const collection *home = edit.address.home;
    if (!at->has_member) begin_entry(out, &at->home, home->key);
    if (!at->has_container) buffer_text(out, home->is_list ? "[" : "{");
    if (!at->found) begin_entry(out, &at->item, home->is_list ? NULL : edit.address.name);
    if (!add_value(out, edit, why)) return false;
    if (!at->has_container) buffer_text(out, home->is_list ? "]" : "}");
    return true;
}

/* A fault inside the item is in the request's body, and any other is not. */
static void point_into_item(const location *at, item_edit edit, problem *why) {
    const collection *home = edit.address.home;
    char prefix[32];
    int length = snprintf(prefix, sizeof prefix, "/%s/", home->key);
    const char *rest = NULL;
    if (edit.json && strncmp(why->pointer, prefix, (size_t)length) == 0) {
        const char *step = why->pointer + length;
        if (!home->is_list || strtoull(step, NULL, 10) == at->index) rest = strchr(step, '/');
    }
    bool wrapped = rest && home->is_list && edit.address.name &&
                   *span_of_value(edit.json).begin != '{' &&
                   strncmp(rest, "/polygon", strlen("/polygon")) == 0;
    if (wrapped) rest += strlen("/polygon");
    memmove(why->pointer, rest ? rest : "", rest ? strlen(rest) + 1 : 1);
}

environment *edit_apply(const environment *env, item_edit edit, const limits *allowed,
                        rvg_cancel cancel, bool *created, problem *why) {
    location at;
    if (!locate(env, edit.address, &at, why)) return NULL;
    if (!at.found && !(edit.json && edit.address.name)) {
        refuse_missing(edit.address, &at, why);
        return NULL;
    }
    *created = !at.found;
    json_span replaced = replaced_span(&at, !edit.json);
    buffer text = {0};
    add_span(&text, env->text.data, replaced.begin);
    bool written = !edit.json || add_replacement(&text, &at, edit, why);
    add_span(&text, replaced.end, env->text.data + env->text.size);

    environment *edited = NULL;
    if (text.failed) {
        (void)refuse_no_memory(why);
    } else if (written && folder_admits(allowed, text.size, why)) {
        edited = environment_parse_next(env, text.data, text.size, allowed, cancel, why);
        if (!edited) point_into_item(&at, edit, why);
    }
    buffer_free(&text);
    return edited;
}
