#include "server/import/cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/environment/environment.h"
#include "server/import/cli/arguments.h"
#include "server/import/cli/locate.h"
#include "server/import/print.h"

#define MAX_FILE_MB 1024

enum { EXIT_USAGE = 2 };

typedef struct {
    import_arguments arguments;
    buffer files[PART_COUNT];
    char *found_paths[PART_COUNT]; /* of images that a YAML file named */
} command;

static bool read_part(command *run, part_id id) {
    const char *path = run->arguments.paths[id];
    int file = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    bool read = file >= 0 && file_read(file, MAX_FILE_MB * MEGABYTE, &run->files[id]);
    if (!read && errno == EFBIG)
        complain("%s: it is larger than %d MB", path, MAX_FILE_MB);
    else if (!read)
        complain("%s: %s", path, strerror(errno));
    if (file >= 0) close(file);
    run->arguments.parts[run->arguments.part_count++] =
        (import_part){part_table[id].name, run->files[id].data, run->files[id].size};
    return read;
}

/* Reads a map or a mask, and its image: the one on the command line, or else the one it names. */
static bool read_pair(command *run, part_id yaml, part_id image) {
    const char **paths = run->arguments.paths;
    if (paths[yaml] && !read_part(run, yaml)) return false;
    if (paths[yaml] && !paths[image]) {
        char *name = import_image_name(&run->arguments.parts[run->arguments.part_count - 1]);
        if (!name) return true;
        paths[image] = run->found_paths[image] = locate_image(paths[yaml], name);
        if (!paths[image])
            complain("%s: there is no image \"%s\"; put it beside the YAML, or give %s FILE",
                     paths[yaml], name,
                     image == PART_IMAGE           ? "--image"
                     : image == PART_KEEPOUT_IMAGE ? "--keepout-image"
                                                   : "--speed-mask-image");
        free(name);
        if (!paths[image]) return false;
    }
    return !paths[image] || read_part(run, image);
}

static bool read_files(command *run) {
    const char **paths = run->arguments.paths;
    return read_pair(run, PART_MAP, PART_IMAGE) &&
           read_pair(run, PART_KEEPOUT, PART_KEEPOUT_IMAGE) &&
           read_pair(run, PART_SPEED_MASK, PART_SPEED_MASK_IMAGE) &&
           (!paths[PART_ROBOT_FILE] || read_part(run, PART_ROBOT_FILE)) &&
           (!paths[PART_ZONES] || read_part(run, PART_ZONES));
}

/* A file is called by its path, in place of its part's name. */
static void report(const command *run, const import_error *error) {
    const char *path = error->part ? run->arguments.paths[part_find(error->part)] : NULL;
    complain("%s%s", path ? path : "", error->detail + (path ? strlen(error->part) : 0));
}

/* Prints nothing that the daemon would refuse. */
static bool print_checked(const command *run, json_t *imported, const limits *allowed) {
    buffer text = {0};
    import_print(&text, imported);
    problem why = {.detail = "out of memory"};
    environment *site = text.failed ? NULL : environment_parse(text.data, text.size, allowed, &why);
    bool printed = site ? file_write(STDOUT_FILENO, text.data, text.size) ||
                              complain("standard output: %s", strerror(errno))
                        : complain("%s: %s", run->arguments.paths[PART_MAP], why.detail);
    environment_release(site);
    buffer_free(&text);
    return printed;
}

static int convert(command *run, const limits *allowed) {
    if (!read_files(run)) return EXIT_FAILURE;
    import_request request = {.parts = run->arguments.parts,
                              .part_count = run->arguments.part_count,
                              .max_vertices = allowed->max_vertices};
    import_result result;
    import_status status = import_map(&request, &result);
    if (status != IMPORT_OK) {
        report(run, &result.error);
        import_result_free(&result);
        return status == IMPORT_BAD_REQUEST ? EXIT_USAGE : EXIT_FAILURE;
    }
    for (size_t i = 0; i < json_array_size(result.warnings); i++)
        complain("warning: %s", json_string_value(json_array_get(result.warnings, i)));
    bool printed = print_checked(run, result.environment, allowed);
    import_result_free(&result);
    return printed ? EXIT_SUCCESS : EXIT_FAILURE;
}

int import_command(int argc, char **argv) {
    limits allowed = DEFAULT_LIMITS;
    command run = {.arguments = {.parts = calloc(argc + PART_COUNT, sizeof(import_part)),
                                 .max_vertices = allowed.max_vertices}};
    int status = EXIT_SUCCESS;
    if (!run.arguments.parts) {
        complain("out of memory");
        status = EXIT_FAILURE;
    } else if (!arguments_parse(argc, argv, &run.arguments)) {
        status = EXIT_USAGE;
    } else if (run.arguments.wants_help) {
        arguments_print_help();
    } else {
        allowed.max_vertices = run.arguments.max_vertices;
        status = convert(&run, &allowed);
    }
    for (part_id id = 0; id < PART_COUNT; id++) {
        buffer_free(&run.files[id]);
        free(run.found_paths[id]);
    }
    free(run.arguments.parts);
    return status;
}
