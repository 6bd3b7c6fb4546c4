#include "server/import/format.h"

#include <string.h>
#include <strings.h>

#include "server/text/scan.h"

static bool starts_with(const import_part *file, const char *magic) {
    return file->size >= strlen(magic) && memcmp(file->data, magic, strlen(magic)) == 0;
}

static bool is_netpbm(const char *text, size_t size) {
    return size >= 3 && text[0] == 'P' && text[1] >= '1' && text[1] <= '6' &&
           strchr(WHITE_SPACE "#", text[2]);
}

image_format format_of_image(const import_part *file) {
    if (starts_with(file, "\x89PNG")) return IMAGE_PNG;
    /* An editor may have saved a text PGM with a byte-order mark, or as UTF-16. */
    const unsigned char *bytes = file->data;
    char ascii[3];
    size_t count = 0;
    for (size_t i = 0; i < file->size && i < 16 && count < sizeof ascii; i++)
        if (bytes[i] > 0 && bytes[i] < 0x80) ascii[count++] = (char)bytes[i];
    return is_netpbm(ascii, count) ? IMAGE_NETPBM : IMAGE_NONE;
}

const char *format_foreign(const import_part *file) {
    static const char *const kinds[][2] = {
        {"\xFF\xD8\xFF", "a JPEG image"},
        {"GIF8", "a GIF image"},
        {"BM", "a BMP image"},
        {"II*", "a TIFF image"},
        {"%PDF", "a PDF document"},
        {"PK\x03\x04", "a ZIP archive"},
        {"\x1F\x8B", "compressed with gzip"},
        {"SQLite format", "a GeoPackage or another SQLite database"},
        {"<", "XML or HTML"},
        {"version https://git-lfs", "a Git LFS pointer (run git lfs pull)"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (starts_with(file, kinds[i][0])) return kinds[i][1];
    return NULL;
}

static bool starts_wkt(const char *text) {
    static const char *const words[] = {"SRID=",   "POINT", "LINESTRING", "LINEARRING",
                                        "POLYGON", "MULTI", "CURVE",      "GEOMETRYCOLLECTION"};
    bool is_yaml_key = text[strcspn(text, ":(\n")] == ':';
    for (size_t i = 0; i < sizeof words / sizeof *words && !is_yaml_key; i++)
        if (strncasecmp(text, words[i], strlen(words[i])) == 0) return true;
    return false;
}

map_format format_of_text(const char *text) {
    text = skip_comments(text);
    /* YAML may be written in braces too. */
    bool is_yaml = *text == '{' && strstr(text, "free_thresh") &&
                   !strstr(text, "\"coordinates\"") && !strstr(text, "\"boundary\"");
    if ((*text == '{' && !is_yaml) || *text == '[' || *text == '/') return FORMAT_GEOJSON;
    return starts_wkt(text + (*text == '"')) ? FORMAT_WKT : FORMAT_ROS;
}
