/* `rvgd import`: the only part of the importer that opens files or prints. */
#ifndef RVGD_IMPORT_COMMAND_H
#define RVGD_IMPORT_COMMAND_H

/* argv[0] is "import". Returns the exit status: 0, 1 for a refused map, 2 for bad usage. */
int import_command(int argc, char **argv);

#endif
