#include "server/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool split_address(const char *address, char *host, size_t size, const char **port) {
    const char *colon = strrchr(address, ':');
    *port = colon ? colon + 1 : address;
    int length = colon ? (int)(colon - address) : 0;
    if (length == 0)
        snprintf(host, size, "%s", colon ? "0.0.0.0" : "127.0.0.1");
    else if (address[0] == '[' && colon[-1] == ']')
        snprintf(host, size, "%.*s", length - 2, address + 1);
    else
        snprintf(host, size, "%.*s", length, address);
    size_t digits = strspn(*port, "0123456789");
    return digits > 0 && !(*port)[digits] && strtol(*port, NULL, 10) <= UINT16_MAX;
}

static int bind_socket(const struct addrinfo *address) {
    int listening = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listening < 0) return -1;
    int on = 1;
    setsockopt(listening, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    /* Connections inherit these. */
    setsockopt(listening, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(listening, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){UNSENT_BYTES}, sizeof(int));
    if (bind(listening, address->ai_addr, address->ai_addrlen) == 0 &&
        listen(listening, SOMAXCONN) == 0)
        return listening;
    int error = errno;
    close(listening);
    errno = error;
    return -1;
}

static void describe(listener *opened) {
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    char host[64] = "", port[8] = "";
    if (getsockname(opened->socket, (struct sockaddr *)&bound, &size) == 0)
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(opened->address, sizeof opened->address, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host,
             port);
    opened->loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0;
}

bool listener_open(const char *address, listener *opened, problem *why) {
    char host[256];
    const char *port;
    if (!split_address(address, host, sizeof host, &port))
        return refuse(why, PROBLEM_INVALID_REQUEST,
                      "--listen must be HOST:PORT, such as 127.0.0.1:8080, not \"%s\"", address);
    struct addrinfo *found, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int status = getaddrinfo(host, port, &hints, &found);
    if (status != 0)
        return refuse(why, PROBLEM_INVALID_REQUEST, "cannot listen on %s: %s", address,
                      gai_strerror(status));

    /* For a name such as localhost, clients most surely try IPv4. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next) chosen = chosen->ai_next;
    if (chosen->ai_family != AF_INET) chosen = found;
    opened->socket = bind_socket(chosen);
    int error = errno;
    freeaddrinfo(found);
    if (opened->socket < 0)
        return refuse(why, PROBLEM_INVALID_REQUEST,
                      "cannot listen on %s: %s; choose another address with --listen", address,
                      strerror(error));
    describe(opened);
    return true;
}
