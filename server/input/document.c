#include "server/input/document.h"

#include <ctype.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "server/input/quick_json.h"

#define SPACE " \t\r\n"
#define GZIP_MARK "\x1F\x8B"

/* What jansson allocates for each, in bytes. A megabyte of "{}," would take 80. */
enum { OBJECT_BYTES = 240, ARRAY_BYTES = 144, MEMBER_BYTES = 80, VALUE_BYTES = 40 };
/* Enough for the wordiest way to write each: a named triangle's corner, and a pose. */
enum { VERTEX_BYTES = 448, POSE_BYTES = 640 };

/* A tree under this size is always allowed, and not counted. */
#define SMALL_TREE (8 * MEGABYTE)

static atomic_size_t large_tree_bytes;

static _Thread_local bool lacked_memory;

static void *allocate(size_t size) {
    void *block = malloc(size);
    if (!block) lacked_memory = true;
    return block;
}

void document_prepare(void) {
    json_set_alloc_funcs(allocate, free);
    json_object_seed(0);
}

bool document_lacked_memory(void) {
    bool lacked = lacked_memory;
    lacked_memory = false;
    return lacked;
}

static size_t estimate_tree(const char *text) {
    size_t bytes = 0;
    for (bool quoted = false; *text; text++) {
        if (*text == '"') quoted = !quoted;
        if (quoted) {
            if (*text == '\\' && text[1]) text++;
            continue;
        }
        if (*text == '{') bytes += OBJECT_BYTES;
        if (*text == '[') bytes += ARRAY_BYTES;
        if (*text == ':') bytes += MEMBER_BYTES;
        if (*text == ',') bytes += VALUE_BYTES;
    }
    return bytes;
}

static bool reserve_tree(document *parsed, const limits *allowed, problem *why) {
    size_t bytes = estimate_tree(parsed->text.data);
    if (bytes <= SMALL_TREE) return true;
    size_t most =
        SMALL_TREE + VERTEX_BYTES * allowed->max_vertices + POSE_BYTES * allowed->max_path_poses;
    if (bytes > most)
        return refuse_limit(why, "--max-vertices", "",
                            "the JSON holds more values than --max-vertices (%zu) and "
                            "--max-path-poses (%zu) allow",
                            allowed->max_vertices, allowed->max_path_poses);
    parsed->reserved = bytes;
    if (atomic_fetch_add(&large_tree_bytes, bytes) + bytes <= 2 * most) return true;
    return refuse(why, PROBLEM_OVERLOADED, "other large bodies are being read; try again shortly");
}

static bool refuse_syntax(problem *why, const char *reason, int line, int column) {
    problem_set(why, PROBLEM_INVALID_JSON, "", NULL, "line %d, column %d: %s", line, column,
                reason);
    why->line = line;
    why->column = column;
    return false;
}

static bool follows_comma(const char *text, size_t end) {
    while (end > 0 && strchr(SPACE, text[end - 1])) end--;
    return end > 0 && text[end - 1] == ',';
}

/* What a person most likely did, judging by the token at which jansson stopped. */
static const char *advise(const char *text, const json_error_t *error) {
    const char *near = strstr(error->text, "near '");
    if (!near || json_error_code(error) != json_error_invalid_syntax) return "";
    const char *token = near + strlen("near '");
    if (*token == '/' || *token == '#') return "; JSON has no comments";
    if (*token == '`') return "; remove the Markdown fence";
    if ((*token == '}' || *token == ']') && error->position > 0 &&
        follows_comma(text, (size_t)error->position - 1))
        return "; remove the comma before it";
    if (strncasecmp(token, "nan'", 4) == 0 || strncasecmp(token, "inf", 3) == 0)
        return "; a number must be finite";
    if (!isalpha((unsigned char)*token) && *token != '\'' && (unsigned char)*token < 0x80)
        return "";
    if (!strchr(text, '{')) return "; a JSON object is needed, and curl sends a file with -d @FILE";
    return "; names and text need plain double quotes, which a shell may have removed, and true, "
           "false and null are in lower case";
}

static bool parse_text(document *parsed, problem *why) {
    const char *text = parsed->text.data;
    if (text[strspn(text, SPACE)] == '\0')
        return refuse_syntax(why, "the text is empty; a JSON object is needed", 1, 1);
    json_error_t error = {0};
    lacked_memory = false;
    parsed->root = quick_json_parse(text, parsed->text.size);
    if (!parsed->root && !lacked_memory)
        parsed->root = json_loadb(text, parsed->text.size, JSON_FLAGS, &error);
    if (document_lacked_memory()) return refuse_no_memory(why);
    if (parsed->root) return true;
    char reason[320] = "a string may not hold \\u0000";
    if (json_error_code(&error) != json_error_null_character)
        snprintf(reason, sizeof reason, "%s%s", error.text, advise(text, &error));
    return refuse_syntax(why, reason, error.line, error.column > 0 ? error.column : 1);
}

bool document_parse(const void *bytes, size_t size, const limits *allowed, document *parsed,
                    problem *why) {
    *parsed = (document){0};
    if (size >= 2 && memcmp(bytes, GZIP_MARK, 2) == 0)
        return refuse_syntax(why, "the text is compressed with gzip; unpack it first", 1, 1);
    text_fault fault;
    text_status status = text_decode(bytes, size, &parsed->text, &fault);
    if (status == TEXT_NO_MEMORY) return refuse_no_memory(why);
    if (status == TEXT_BAD_ENCODING) {
        char reason[256];
        snprintf(reason, sizeof reason, "the text %s", fault.reason);
        return refuse_syntax(why, reason, fault.line, fault.column);
    }
    if (reserve_tree(parsed, allowed, why) && parse_text(parsed, why)) return true;
    document_free(parsed);
    return false;
}

void document_free(document *parsed) {
    json_decref(parsed->root);
    free(parsed->text.data);
    if (parsed->reserved) atomic_fetch_sub(&large_tree_bytes, parsed->reserved);
    *parsed = (document){0};
}
