#include <stdlib.h>
#include <string.h>

#include "server/daemon.h"
#include "server/import/cli/command.h"
#include "server/input/document.h"

enum { EXIT_USAGE = 2 };

int main(int argc, char **argv) {
    document_prepare();
    if (argc > 1 && strcmp(argv[1], "import") == 0) return import_command(argc - 1, argv + 1);

    settings chosen;
    settings_outcome outcome = settings_read(argc, argv, &chosen);
    if (outcome != SETTINGS_READ) return outcome == SETTINGS_REFUSED ? EXIT_USAGE : EXIT_SUCCESS;
    return daemon_run(&chosen) ? EXIT_SUCCESS : EXIT_FAILURE;
}
