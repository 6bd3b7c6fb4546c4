#include "server/api/origin.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define SEPARATORS ", \t"

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text);
    return length >= strlen(suffix) && strcmp(text + length - strlen(suffix), suffix) == 0;
}

static void cut_suffix(char *text, const char *suffix) {
    if (ends_with(text, suffix)) text[strlen(text) - strlen(suffix)] = '\0';
}

static void normalize(web_origin *origin) {
    for (char *letter = origin->text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    cut_suffix(origin->text, "/");
    if (starts_with(origin->text, "http:")) cut_suffix(origin->text, ":80");
    if (starts_with(origin->text, "https:")) cut_suffix(origin->text, ":443");
}

/* HOST[:PORT], or NULL for text that is no origin. */
static const char *authority_of(const web_origin *origin) {
    const char *mark = strstr(origin->text, "://");
    if (!mark || mark == origin->text) return NULL;
    const char *authority = mark + strlen("://");
    size_t length = strspn(authority, "abcdefghijklmnopqrstuvwxyz0123456789.-_:[]");
    return length > 0 && !authority[length] ? authority : NULL;
}

bool origin_list_add(origin_list *allowed, const char *text, problem *why) {
    for (size_t length; *(text += strspn(text, SEPARATORS)); text += length) {
        length = strcspn(text, SEPARATORS);
        if (allowed->count == MOST_ORIGINS)
            return refuse(why, PROBLEM_INVALID_REQUEST, "takes at most %d origins", MOST_ORIGINS);
        web_origin *added = &allowed->items[allowed->count++];
        snprintf(added->text, sizeof added->text, "%.*s", (int)length, text);
        normalize(added);
        bool is_word = strcmp(added->text, "*") == 0 || strcmp(added->text, "null") == 0;
        if (length >= sizeof added->text || !(is_word || authority_of(added)))
            return refuse(why, PROBLEM_INVALID_REQUEST,
                          "must be a scheme and a host with no path, such as "
                          "https://fleet.example.com:8443, or *; not \"%.*s\"",
                          (int)length, text);
    }
    return true;
}

/* The origin with no port. */
static web_origin without_port(web_origin origin) {
    char *colon = strrchr(origin.text, ':');
    if (colon && isdigit((unsigned char)colon[1]) && !strchr(colon, ']')) *colon = '\0';
    return origin;
}

/* Whether a header that says where the request was sent names the page's own host. Proxies often
 * leave the port out. */
static bool names_page(const char *host, const web_origin *page, bool is_proxied) {
    if (!host) return false;
    web_origin target;
    snprintf(target.text, sizeof target.text, "%.*s%.*s", (int)(authority_of(page) - page->text),
             page->text, (int)strcspn(host, SEPARATORS), host);
    normalize(&target);
    return strcmp(target.text, page->text) == 0 ||
           (is_proxied && strcmp(target.text, without_port(*page).text) == 0);
}

/* Another site's page can set none of these headers without a preflight, which is refused. */
static bool is_same_origin(const http_exchange *exchange, const web_origin *page) {
    const char *site = http_header(exchange, "Sec-Fetch-Site");
    if (site && strcmp(site, "same-origin") == 0) return true;
    bool is_proxied = http_header(exchange, "X-Forwarded-For") ||
                      http_header(exchange, "X-Real-IP") || http_header(exchange, "Forwarded");
    return names_page(http_header(exchange, "Host"), page, is_proxied) ||
           names_page(http_header(exchange, "X-Forwarded-Host"), page, true);
}

/* DNS rebinding: whoever owns a public name can point it at the daemon, and their page then looks
 * like the daemon's own. That cannot be done with an address, with a name that only the local
 * network resolves, or over HTTPS, where our proxy's certificate would not match. */
static bool could_be_rebound(const web_origin *page) {
    static const char *const local_domains[] = {".localhost", ".local",     ".internal",
                                                ".lan",       ".home.arpa", ".localdomain"};
    web_origin bare = without_port(*page);
    const char *host = authority_of(&bare);
    if (!host) return true;
    struct in_addr address;
    if (starts_with(page->text, "https:") || host[0] == '[' || !strchr(host, '.') ||
        inet_pton(AF_INET, host, &address) == 1)
        return false;
    for (size_t i = 0; i < sizeof local_domains / sizeof *local_domains; i++)
        if (ends_with(host, local_domains[i])) return false;
    char own_name[ORIGIN_SIZE] = "";
    gethostname(own_name, sizeof own_name - 1);
    return strcasecmp(host, own_name) != 0;
}

bool origin_check(const origin_list *allowed, bool has_token, http_exchange *exchange,
                  problem *why) {
    const char *header = http_header(exchange, "Origin");
    if (!header) return true;
    web_origin page;
    snprintf(page.text, sizeof page.text, "%s", header);
    normalize(&page);
    for (const web_origin *site = allowed->items; site < allowed->items + allowed->count; site++) {
        if (strcmp(site->text, "*") != 0 && strcmp(site->text, page.text) != 0) continue;
        exchange->allowed_origin = site->text;
        return true;
    }
    /* A rebound page does not know the token. */
    if (authority_of(&page) && is_same_origin(exchange, &page) &&
        (has_token || !could_be_rebound(&page)))
        return true;
    return refuse(why, PROBLEM_FORBIDDEN_ORIGIN,
                  "pages of %.200s may not call this daemon; if that site is yours, name it with "
                  "--allow-origin",
                  header);
}

bool origin_answer_preflight(http_exchange *exchange) {
    if (!exchange->allowed_origin || strcmp(exchange->method, "OPTIONS") != 0) return false;
    http_respond(exchange, 204, NULL);
    http_add_header(exchange, "Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, DELETE");
    http_add_header(exchange, "Access-Control-Allow-Headers",
                    "Authorization, Content-Type, If-Match, If-None-Match, X-Request-Id, *");
    http_add_header(exchange, "Access-Control-Allow-Private-Network", "true");
    http_add_header(exchange, "Access-Control-Max-Age", "600");
    return true;
}
