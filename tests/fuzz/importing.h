/* What the importer's fuzz targets share. */
#ifndef RVGD_FUZZ_IMPORTING_H
#define RVGD_FUZZ_IMPORTING_H

#include "server/import/import.h"
#include "tests/fuzz/fuzz.h"

#define SMALL_FLOOR "POLYGON((0 0,9 0,9 9,0 9))"

/* The import gives an environment that can be parsed, or a refusal that says why. */
void check_import(const import_part *parts, size_t count);

import_part text_part(const char *name, const char *text);

#endif
