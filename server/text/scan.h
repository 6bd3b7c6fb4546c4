/* Numbers, words and white space in terminated text. */
#ifndef RVGD_TEXT_SCAN_H
#define RVGD_TEXT_SCAN_H

#include <stdbool.h>

#define WHITE_SPACE " \t\r\n\f\v"

/* Reads a finite decimal number at *at and the white space round it, and moves *at past them. */
bool scan_number(const char **at, double *value);

/* The same for one character. */
bool scan_character(const char **at, char expected);

/* Whether text is one number and nothing else. */
bool parse_number(const char *text, double *value);

/* Cuts the white space off both ends, in place. */
char *trim_space(char *text);

/* Reads true, yes, on or 1, and their opposites, in any case. */
bool parse_boolean(const char *text, bool *value);

/* Passes white space and lines that start with '#'. */
const char *skip_comments(const char *text);

#endif
