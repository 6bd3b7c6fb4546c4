#include "server/import/gdal/dxf_groups.h"

#include <math.h>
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
    if (in->at == in->end) return false;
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

bool is_number(group item) {
    const char *at = item.value;
    double number;
    return item.size && scan_number(&at, &number) && at >= item.value + item.size;
}

double number_of(group item) {
    const char *at = item.value;
    double number;
    return item.size && scan_number(&at, &number) ? number : 0;
}

/* Moves *in to the first group with this code, or else as far as there are groups. */
static void skip_to(cursor *in, long code) {
    cursor ahead = *in;
    for (group item; next_group(&ahead, &item) && item.code != code;) *in = ahead;
}

bool next_run(cursor *in, long code, run *next) {
    skip_to(in, code);
    if (!next_group(in, &next->head)) return false;
    next->members = *in;
    skip_to(in, code);
    next->members.end = in->at;
    return true;
}

cursor cut_at(cursor in, long code) {
    cursor end = in;
    skip_to(&end, code);
    in.end = end.at;
    return in;
}

group find_member(cursor in, long code) {
    for (group item; next_group(&in, &item);)
        if (item.code == code) return item;
    return (group){code, "", 0};
}

double member_number(cursor in, long code, double fallback) {
    group item = find_member(in, code);
    return item.size ? number_of(item) : fallback;
}

bool is_flag_set(double flags, int flag) {
    return fmod(flags, 2 * flag) >= flag;
}

bool has_flag(cursor members, int flag) {
    return is_flag_set(member_number(members, GROUP_FLAGS, 0), flag);
}

bool is_coordinate_of(long code, long x_code) {
    return code == x_code || code == x_code + GROUP_Y - GROUP_X ||
           code == x_code + GROUP_Z - GROUP_X;
}

void write_group(buffer *text, group item) {
    if (item.code < GROUP_COMMENT)
        buffer_format(text, "%ld\n%.*s\n", item.code, item.size, item.value);
}

void write_groups(buffer *text, cursor in) {
    for (group item; next_group(&in, &item);) write_group(text, item);
}

void write_run(buffer *text, run item) {
    write_group(text, item.head);
    write_groups(text, item.members);
}
