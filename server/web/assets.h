/* The viewer's files, by the paths of their URLs. */
#ifndef RVGD_WEB_ASSETS_H
#define RVGD_WEB_ASSETS_H

#include <stdbool.h>
#include <stddef.h>

/* Send as Content-Security-Policy with every asset: the viewer talks to its own origin alone. */
#define WEB_CONTENT_SECURITY_POLICY "default-src 'self'; base-uri 'none'; form-action 'none'"

typedef struct {
    const char *content_type; /* static, as bytes is */
    const char *bytes;
    size_t size;
} web_asset;

/* Finds "/", or "/viewer/" and a file's path in this folder. */
bool web_find_asset(const char *path, web_asset *found);

#endif
