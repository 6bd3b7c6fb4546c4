/* A table with a WKT geometry in each row, as QGIS, GDAL and PostGIS export it (RFC 4180). The
 * other columns are the feature's properties. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/import/vector/wkt.h"
#include "server/text/scan.h"

#define SEPARATORS ",;\t|"
#define LINE_ENDS "\r\n"
#define MAX_COLUMNS 256

typedef struct {
    char *cells[MAX_COLUMNS];
    size_t count;
} row;

typedef struct {
    feature_list *list;
    char *at; /* in a copy of the text, in which cells are unquoted and terminated */
    char separator;
    size_t line; /* of the row last read */
} reader;

/* The first line that has a geometry shows the separator: the one beside the geometry's cell. */
static char find_separator(const char *text) {
    const char *start = text;
    while (*start && !wkt_starts(start)) {
        start += strcspn(start, SEPARATORS LINE_ENDS "\"");
        start += *start != '\0';
    }
    const char *before = start;
    while (before > text && strchr("\" ", before[-1])) before--;
    if (before > text && strchr(SEPARATORS, before[-1])) return before[-1];
    const char *after = start + strcspn(start, "(");
    for (int depth = 0; *after && (depth += (*after == '(') - (*after == ')')) > 0;) after++;
    after += strspn(after, ")\" ");
    return *after && strchr(SEPARATORS, *after) ? *after : ',';
}

static bool refuse(const reader *in, const char *reason) {
    return job_fail(in->list->job, IMPORT_BAD_MAP, PART_MAP, "row %zu of the CSV: %s", in->line,
                    reason);
}

/* Moves a quoted cell's content to out, and returns its end there. NULL if it is not closed. */
static char *unquote(reader *in, char *out) {
    for (in->at++; *in->at; *out++ = *in->at++)
        if (*in->at == '"' && *++in->at != '"') return out;
    return NULL;
}

/* Returns the character that ended the cell in *ending. In a geometry without quotes, a comma
 * within brackets is no separator. */
static char *read_cell(reader *in, char *ending) {
    in->at += strspn(in->at, " ");
    char *cell = in->at, *end = *cell == '"' ? unquote(in, cell) : cell;
    if (!end) return NULL;
    bool is_bare_geometry = in->at == cell && wkt_starts(cell);
    for (int depth = 0; !strchr(LINE_ENDS, *in->at) && (*in->at != in->separator || depth > 0);) {
        if (is_bare_geometry) depth += (*in->at == '(') - (*in->at == ')');
        *end++ = *in->at++;
    }
    *ending = *in->at;
    in->at += *ending == '\r' && in->at[1] == '\n' ? 2 : *ending != '\0';
    *end = '\0';
    return trim_space(cell);
}

static bool read_row(reader *in, row *cells) {
    in->line++;
    cells->count = 0;
    for (char ending = in->separator; ending == in->separator;) {
        if (cells->count == MAX_COLUMNS) return refuse(in, "it has over 256 columns");
        char *cell = read_cell(in, &ending);
        if (!cell) return refuse(in, "a quote is not closed; is the file cut short?");
        cells->cells[cells->count++] = cell;
    }
    return true;
}

static size_t filled_cells(const row *cells) {
    size_t count = 0;
    for (size_t i = 0; i < cells->count; i++) count += *cells->cells[i] != '\0';
    return count;
}

static bool is_geometry_name(const char *name) {
    return strcasestr(name, "wkt") || strcasestr(name, "geom");
}

/* The column whose name says so, or else the first with a geometry; cells->count with none. */
static size_t find_geometry(const row *cells, const row *header) {
    size_t found = cells->count;
    for (size_t i = 0; i < cells->count; i++) {
        if (!wkt_starts(cells->cells[i])) continue;
        if (i < header->count && is_geometry_name(header->cells[i])) return i;
        if (found == cells->count) found = i;
    }
    return found;
}

static bool add_row(reader *in, const row *cells, const row *header, size_t geometry) {
    feature_list *list = in->list;
    json_t *properties = features_new_properties(list);
    if (!properties) return false;
    for (size_t i = 0; i < cells->count && i < header->count; i++)
        if (i != geometry && *cells->cells[i] &&
            !features_set_property(list, properties, header->cells[i],
                                   json_string(cells->cells[i])))
            return false;
    list->number++;
    return wkt_add_feature(list, cells->cells[geometry], properties);
}

/* Leaves the first row with a geometry in *cells. The header is the fullest row above it, since a
 * title or a note may stand there too. */
static bool read_header(reader *in, row *header, row *cells) {
    while (*in->at) {
        if (!job_continues(in->list->job) || !read_row(in, cells)) return false;
        if (find_geometry(cells, header) < cells->count) return true;
        if (filled_cells(cells) > filled_cells(header) ||
            (filled_cells(cells) == 1 && filled_cells(header) == 1))
            *header = *cells;
    }
    return refuse(in, "no row has a cell that is a WKT geometry");
}

static bool read_table(reader *in) {
    row header = {0}, cells = {0};
    if (!read_header(in, &header, &cells)) return false;
    size_t geometry = find_geometry(&cells, &header), without = 0;
    for (;;) {
        const char *text = geometry < cells.count ? cells.cells[geometry] : "";
        bool repeats_header = geometry < header.count && strcmp(text, header.cells[geometry]) == 0;
        if (!*text && find_geometry(&cells, &header) < cells.count)
            return refuse(in, "its geometry is in another column than that of the rows before it");
        if (*text && !repeats_header && !add_row(in, &cells, &header, geometry)) return false;
        without += !*text && filled_cells(&cells);
        if (!*in->at) break;
        if (!job_continues(in->list->job) || !read_row(in, &cells)) return false;
    }
    return !without ||
           job_warn(in->list->job, "map: rows with no geometry (%zu) were left out", without);
}

bool features_read_csv(feature_list *list, const char *text) {
    char *copy = strdup(text);
    bool read = job_allocated(list->job, copy) &&
                read_table(&(reader){.list = list, .at = copy, .separator = find_separator(text)});
    free(copy);
    return read;
}
