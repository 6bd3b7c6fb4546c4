#include "server/api/token.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/text/text.h"

#define SPACE " \t\r\n"

/* Copies the one word of text. False if there is not exactly one, or it is too long. */
static bool take_word(const char *text, token *word) {
    *word = (token){""};
    text += strspn(text, SPACE);
    size_t length = strcspn(text, SPACE);
    if (length == 0 || length >= sizeof word->text || text[length + strspn(text + length, SPACE)])
        return false;
    memcpy(word->text, text, length);
    return true;
}

bool token_read(const char *path, token *secret, problem *why) {
    buffer bytes = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    int error = file >= 0 && file_read(file, 8 * sizeof *secret, &bytes) ? 0 : errno;
    if (file >= 0) close(file);
    text_buffer text = {0};
    text_fault fault;
    bool taken = !error && text_decode(bytes.data, bytes.size, &text, &fault) == TEXT_OK &&
                 take_word(text.data, secret);
    free(text.data);
    buffer_free(&bytes);
    if (error)
        return refuse(why, PROBLEM_UNAUTHORIZED, "cannot read --token-file %s as user %u: %s", path,
                      (unsigned)geteuid(), strerror(error));
    return taken ||
           refuse(why, PROBLEM_UNAUTHORIZED,
                  "--token-file %s must hold one token of 1 to %zu characters, with no space in it",
                  path, sizeof secret->text - 1);
}

bool token_check(const token *secret, const char *authorization, problem *why) {
    static const char scheme[] = "Bearer ";
    token offered;
    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0 ||
        !take_word(authorization + strlen(scheme), &offered))
        return refuse(why, PROBLEM_UNAUTHORIZED, "send the header Authorization: Bearer TOKEN");
    volatile char difference = 0;
    for (size_t i = 0; i < sizeof offered.text; i++)
        difference |= offered.text[i] ^ secret->text[i];
    return difference == 0 || refuse(why, PROBLEM_UNAUTHORIZED, "the bearer token is wrong");
}
