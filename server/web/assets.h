/* The viewer's files, compiled into the daemon. */
#ifndef WEB_ASSETS_H
#define WEB_ASSETS_H

#include <stddef.h>

/* Send as Content-Security-Policy with every asset: the viewer talks to its own origin alone. */
#define WEB_CONTENT_SECURITY_POLICY "default-src 'self'; base-uri 'none'; form-action 'none'"

typedef struct {
    const char *path; /* of the URL: "/", or "/viewer/" and the file's name */
    const char *content_type;
    const char *bytes;
    size_t size;
} web_asset;

/* The static asset at a URL's path, or NULL. */
const web_asset *web_find_asset(const char *path);

#endif
