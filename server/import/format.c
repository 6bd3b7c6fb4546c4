#include "server/import/format.h"

#include <string.h>
#include <strings.h>

#include "server/import/vector/wkt.h"
#include "server/text/scan.h"

/* How much of a file's start is searched for what marks its format, in bytes. */
#define HEAD_SIZE 4096

static bool starts_with(const import_part *file, const char *magic) {
    return file->size >= strlen(magic) && memcmp(file->data, magic, strlen(magic)) == 0;
}

/* The ASCII characters of a file's start. That leaves out a byte-order mark and the zeros of
 * UTF-16, so a text format shows in any encoding. */
static void ascii_head(const import_part *file, char head[HEAD_SIZE + 1]) {
    const unsigned char *bytes = file->data;
    for (size_t i = 0; i < file->size && i < HEAD_SIZE; i++)
        if (bytes[i] > 0 && bytes[i] < 0x80) *head++ = (char)bytes[i];
    *head = '\0';
}

image_format format_of_image(const import_part *file) {
    if (starts_with(file, "\x89PNG")) return IMAGE_PNG;
    if (starts_with(file, "\xFF\xD8\xFF")) return IMAGE_JPEG;
    /* Text may start with "BM" too, but has none of the zeros of a BMP's header. */
    if (starts_with(file, "BM") && memchr(file->data, 0, file->size)) return IMAGE_BMP;
    char head[HEAD_SIZE + 1] = "";
    ascii_head(file, head);
    bool is_netpbm = head[0] == 'P' && head[1] >= '1' && head[1] <= '6' && head[2] &&
                     strchr(WHITE_SPACE "#", head[2]);
    return is_netpbm ? IMAGE_NETPBM : IMAGE_NONE;
}

/* A DXF starts with a comment, whose group code is 999, or with the group "0 SECTION". */
static bool starts_dxf(const char *text) {
    text += strspn(text, WHITE_SPACE);
    size_t digits = strspn(text, "0123456789"), space = strspn(text + digits, WHITE_SPACE);
    if (digits == 0 || strcspn(text + digits, "\r\n") >= space) return false;
    return strncmp(text, "999", digits) == 0 ||
           strncasecmp(text + digits + space, "SECTION", 7) == 0;
}

map_format format_of_bytes(const import_part *file) {
    if (starts_with(file, "SQLite format")) return FORMAT_GEOPACKAGE;
    if (starts_with(file, "PK\x03\x04")) return FORMAT_SHAPEFILES;
    char head[HEAD_SIZE + 1];
    ascii_head(file, head);
    return starts_dxf(head) ? FORMAT_DXF : 0;
}

const char *format_foreign(const import_part *file) {
    static const char *const kinds[][2] = {
        {"GIF8", "a GIF image"},
        {"II*", "a TIFF image"},
        {"MM*", "a TIFF image"},
        {"%PDF", "a PDF document"},
        {"PK\x03\x04", "a ZIP archive"},
        {"SQLite format", "a GeoPackage or another SQLite database"},
        {"AC10", "a DWG drawing (save it as DXF)"},
        {"AutoCAD Binary DXF", "a binary DXF (save it as ASCII DXF)"},
        {"ISO-10303-21", "an IFC or STEP model (export a floor plan as DXF)"},
        {"version https://git-lfs", "a Git LFS pointer (run git lfs pull)"},
    };
    static const char shapefile_code[] = {0, 0, 0x27, 0x0A};
    if (starts_with(file, "\x1F\x8B")) return "compressed with gzip";
    if (file->size >= sizeof shapefile_code &&
        memcmp(file->data, shapefile_code, sizeof shapefile_code) == 0)
        return "one file of a shapefile (zip the .shp, .shx, .dbf and .prj together)";
    char head[HEAD_SIZE + 1];
    ascii_head(file, head);
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strncmp(head, kinds[i][0], strlen(kinds[i][0])) == 0) return kinds[i][1];
    if (head[strspn(head, WHITE_SPACE)] != '<') return NULL;
    bool is_opentcs = strstr(head, "<model") && (strstr(head, "<point") || strstr(head, "<path") ||
                                                 strstr(head, "<visualLayout"));
    return is_opentcs ? "an openTCS plant model, which has routes but no walls" : "XML or HTML";
}

const char *format_foreign_keys(const json_t *root) {
    static const char *const kinds[][2] = {
        {"levels", "an Open-RMF building file (use the drawing or the scan that it was traced on)"},
        {"layouts", "a LIF layout, which has routes but no walls"},
        {"zoneSet", "a VDA 5050 zone set, which belongs in --zones"},
        {"typeSpecification", "a VDA 5050 factsheet, which belongs in --robot-file"},
        {"global_costmap", "a Nav2 parameters file, which belongs in --robot-file"},
        {"controller_server", "a Nav2 parameters file, which belongs in --robot-file"},
        {"arcs", "TopoJSON (convert it to GeoJSON)"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (json_object_get(root, kinds[i][0])) return kinds[i][1];
    return NULL;
}

void format_remove_fence(char *text) {
    static const char fence[] = "```";
    text += strspn(text, WHITE_SPACE);
    if (strncmp(text, fence, strlen(fence)) != 0) return;
    memset(text, ' ', strcspn(text, "\r\n{["));
    char *last = strchr(text, '\0');
    while (last > text && strchr(WHITE_SPACE "`", last[-1])) last--;
    *last = '\0';
}

/* A table has a WKT geometry in some cell: after a separator or a quote, or on a later line. With
 * no rows, it still has the header that GDAL and QGIS write. */
static bool is_table(const char *text) {
    if (strncasecmp(text, "WKT,", strlen("WKT,")) == 0 ||
        strncasecmp(text, "WKT;", strlen("WKT;")) == 0)
        return true;
    for (const char *at = text; (at = strpbrk(at, ",;\t|\"\r\n"));)
        if (wkt_starts(++at)) return true;
    return false;
}

map_format format_of_text(const char *text) {
    text = skip_comments(text);
    bool has_map_key = strstr(text, "free_thresh");
    /* YAML may be written in braces too. */
    bool is_yaml = *text == '{' && has_map_key && !strstr(text, "\"coordinates\"") &&
                   !strstr(text, "\"boundary\"");
    if ((*text == '{' && !is_yaml) || *text == '[' || *text == '/') return FORMAT_GEOJSON;
    if (wkt_starts(text + (*text == '"'))) return FORMAT_WKT;
    return !has_map_key && is_table(text) ? FORMAT_CSV : FORMAT_ROS;
}
