#include "server/import/gdal/dxf_groups.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/text/scan.h"

static const char *next_line(cursor *in, int *size) {
    const char *line = in->at;
    *size = (int)strcspn(line, "\r\n");
    in->at += *size;
    size_t returns = strspn(in->at, "\r");
    in->at += in->at[returns] == '\n' ? returns + 1 : returns > 0;
    in->line++;
    return line;
}

bool next_group(cursor *in, group *next) {
    cursor rest = *in;
    int size;
    const char *code = next_line(&rest, &size), *digits = code + strspn(code, " \t");
    char *end;
    next->code = strtol(digits, &end, 10);
    if (end == digits || end + strspn(end, " \t") != code + size || !*rest.at) return false;
    next->value = next_line(&rest, &next->size);
    while (next->size && strchr(" \t", next->value[next->size - 1])) next->size--;
    *in = rest;
    return true;
}

bool is_one_of(group item, const char *words) {
    for (size_t length; (length = strcspn(words, " ")); words += length + 1)
        if (length == (size_t)item.size && strncasecmp(item.value, words, length) == 0) return true;
    return false;
}

double number_of(group item) {
    const char *at = item.value;
    double number;
    return item.size && scan_number(&at, &number) ? number : 0;
}

group find_member(cursor in, long code) {
    for (group item; next_group(&in, &item) && item.code != GROUP_RECORD;)
        if (item.code == code) return item;
    return (group){code, "", 0};
}

void write_group(buffer *text, group item) {
    buffer_format(text, "%ld\n%.*s\n", item.code, item.size, item.value);
}
