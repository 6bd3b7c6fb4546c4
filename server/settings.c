#include "server/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/system.h"
#include "server/input/spelling.h"

typedef struct {
    const char *name, *argument, *help;
    size_t offset;
    size_t least, most; /* of a number; most is 0 for text */
} flag;

#define AT(member) offsetof(settings, member)
#define LIMIT(member) AT(service.allowed.member)

enum { MOST_THREADS = 1024, MOST_MB = 1 << 24, MOST_ITEMS = 1000000000, DAY_MS = 86400000 };

enum {
    LEAST_TOTAL_MB = 32,    /* the program and its libraries take about half of this */
    SPARE_TOTAL_MB = 1024,  /* by default, beyond the graphs' share: two of the largest uploads */
    CONTAINER_PERCENT = 90, /* the kernel's buffers for sockets and files count too */
};

static const flag flags[] = {
    {"listen", "HOST:PORT", "address to serve on; port 0 takes a free one", AT(listen), 0, 0},
    {"environments", "DIR", "folder of NAME.json files", AT(service.environments), 0, 0},
    {"db", "FILE", "SQLite cache of built graphs", AT(service.db), 0, 0},
    {"workers", "N", "threads that answer requests", AT(service.workers), 1, MOST_THREADS},
    {"build-threads", "N", "threads for one graph's build", AT(service.build_threads), 1,
     MOST_THREADS},
    {"token-file", "FILE", "require this file's bearer token", AT(service.token_file), 0, 0},
    {"allow-origin", "ORIGIN", "let this site's pages call the daemon; may be repeated",
     AT(service.origins), 0, 0},
    {"max-body-mb", "N", "largest request body", LIMIT(max_body_mb), 1, MOST_MB},
    {"max-vertices", "N", "most vertices in an environment", LIMIT(max_vertices), 3, MOST_ITEMS},
    {"max-resolution", "N", "most orientation layers", LIMIT(max_resolution), RVG_MIN_RESOLUTION,
     RVG_MAX_RESOLUTION},
    {"max-matrix-cells", "N", "most cells in a matrix", LIMIT(max_matrix_cells), 1, MOST_ITEMS},
    {"max-path-poses", "N", "most poses in a path", LIMIT(max_path_poses), 2, MOST_ITEMS},
    {"queue", "N", "most requests waiting for a worker, or for builds", LIMIT(queue), 1, 1000000},
    {"memory-mb", "N", "memory for graphs, built and building", LIMIT(memory_mb), 1, MOST_MB},
    {"total-memory-mb", "N", "memory for the whole daemon", LIMIT(total_memory_mb), LEAST_TOTAL_MB,
     MOST_MB},
    {"store-mb", "N", "disk for the cache; 0 stores nothing", LIMIT(store_mb), 0, MOST_MB},
    {"client-timeout-ms", "N", "longest that a client may stall in a request",
     LIMIT(client_timeout_ms), 1, DAY_MS},
    {"shutdown-delay-ms", "N", "after SIGTERM, fail /readyz but serve this long",
     AT(shutdown_delay_ms), 0, DAY_MS},
    {"drain-timeout-ms", "N", "then wait this long for running requests", AT(drain_timeout_ms), 0,
     DAY_MS},
};
#define FLAGS_END (flags + sizeof flags / sizeof *flags)

static settings standard_settings(void) {
    size_t cores = system_cores();
    if (cores > MOST_THREADS) cores = MOST_THREADS;
    settings chosen = {
        .listen = "127.0.0.1:8080",
        .drain_timeout_ms = 30000,
        .service = {.environments = "environments",
                    .db = "graphs.db",
                    .workers = cores,
                    .build_threads = cores,
                    .allowed = DEFAULT_LIMITS},
    };
    chosen.service.allowed.memory_mb = chosen.service.allowed.total_memory_mb = 0;
    return chosen;
}

static size_t least_of(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Sets those of the two limits on memory that are 0. Each follows the other, and the container. */
static void complete_memory(limits *allowed) {
    size_t graphs_mb = allowed->memory_mb ? allowed->memory_mb : (limits)DEFAULT_LIMITS.memory_mb;
    if (!allowed->total_memory_mb) {
        size_t system_mb = system_memory_bytes() / MEGABYTE * CONTAINER_PERCENT / 100;
        allowed->total_memory_mb =
            least_of(GRAPHS_SHARE * graphs_mb + SPARE_TOTAL_MB,
                     system_mb > LEAST_TOTAL_MB ? system_mb : LEAST_TOTAL_MB);
    }
    if (!allowed->memory_mb)
        allowed->memory_mb = least_of(graphs_mb, allowed->total_memory_mb / GRAPHS_SHARE);
}

static void *member_of(settings *chosen, const flag *option) {
    return (char *)chosen + option->offset;
}

typedef struct {
    char text[32];
} variable_name;

static variable_name variable_of(const flag *option) {
    variable_name name;
    snprintf(name.text, sizeof name.text, "RVGD_%s", option->name);
    for (char *letter = name.text; *letter; letter++)
        *letter = *letter == '-' ? '_' : (char)toupper(*letter);
    return name;
}

static void print_help(void) {
    puts("Usage: rvgd [FLAG]...\n"
         "       rvgd import MAP [FLAG]... > NAME.json     (see rvgd import --help)\n\n"
         "Plans the shortest collision-free motion of a polygonal robot, over HTTP.\n"
         "Each flag has a variable; the flag wins.\n");
    settings standard = standard_settings();
    complete_memory(&standard.service.allowed);
    for (const flag *option = flags; option < FLAGS_END; option++) {
        char usage[40];
        snprintf(usage, sizeof usage, "--%s %s", option->name, option->argument);
        printf("  %-23s %s\n  %-23s %s, default ", usage, option->help, "",
               variable_of(option).text);
        void *value = member_of(&standard, option);
        if (option->most)
            printf("%zu\n", *(size_t *)value);
        else if (option->offset == AT(service.origins))
            puts("none");
        else
            puts(*(const char **)value ? *(const char **)value : "none");
    }
    puts("  --help, --version");
}

/* source is the flag or the variable, for the message. */
static bool assign(settings *chosen, const flag *option, const char *prefix, const char *source,
                   const char *value) {
    if (!value || !value[0]) {
        fprintf(stderr, "rvgd: %s%s needs a value: %s\n", prefix, source, option->argument);
        return false;
    }
    if (option->offset == AT(service.origins)) {
        problem why;
        if (origin_list_add(&chosen->service.origins, value, &why)) return true;
        fprintf(stderr, "rvgd: %s%s %s\n", prefix, source, why.detail);
        return false;
    }
    if (!option->most) {
        *(const char **)member_of(chosen, option) = value;
        return true;
    }
    char *end;
    size_t number = strtoull(value, &end, 10);
    if (!isdigit((unsigned char)value[0]) || *end || number < option->least ||
        number > option->most) {
        fprintf(stderr, "rvgd: %s%s must be a whole number from %zu to %zu, not \"%s\"\n", prefix,
                source, option->least, option->most, value);
        return false;
    }
    *(size_t *)member_of(chosen, option) = number;
    return true;
}

static const flag *find_flag(const char *argument) {
    char name[64];
    size_t dashes = strspn(argument, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument + dashes, "="), argument + dashes);
    spelling search = {.wrong = name};
    for (const flag *option = flags; option < FLAGS_END; option++) {
        if (dashes == 2 && strcmp(name, option->name) == 0) return option;
        spelling_offer(&search, option->name);
    }
    if (dashes)
        fprintf(stderr, "rvgd: unknown flag %s; did you mean --%s? See rvgd --help\n", argument,
                search.nearest);
    else
        fprintf(stderr, "rvgd: unknown command \"%s\"; see rvgd --help\n", argument);
    return NULL;
}

settings_outcome settings_read(int argc, char **argv, settings *chosen) {
    *chosen = standard_settings();
    bool given[sizeof flags / sizeof *flags] = {false};
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            print_help();
            return SETTINGS_PRINTED_HELP;
        }
        if (strcmp(argv[i], "--version") == 0) {
            puts("rvgd " RVGD_VERSION);
            return SETTINGS_PRINTED_HELP;
        }
        const flag *option = find_flag(argv[i]);
        const char *equals = strchr(argv[i], '=');
        if (!option || !assign(chosen, option, "--", option->name, equals ? equals + 1 : argv[++i]))
            return SETTINGS_REFUSED;
        given[option - flags] = true;
    }
    for (const flag *option = flags; option < FLAGS_END; option++) {
        variable_name variable = variable_of(option);
        const char *value = getenv(variable.text);
        if (!given[option - flags] && value && value[0] &&
            !assign(chosen, option, "", variable.text, value))
            return SETTINGS_REFUSED;
    }
    complete_memory(&chosen->service.allowed);
    return SETTINGS_READ;
}
