#ifndef RVGD_UTF8_H
#define RVGD_UTF8_H

#include <stddef.h>

/* The bytes of the UTF-8 character at start, in terminated text; 0 if none starts there. */
size_t utf8_character_size(const char *start);

#endif
