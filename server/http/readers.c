#include "server/http/readers.h"

#include "server/base/clock.h"
#include "server/http/listener.h"

void readers_init(reader_set *readers, size_t most_bytes, double patience_ms) {
    *readers = (reader_set){.most_bytes = most_bytes, .patience_ms = patience_ms};
    list_init(&readers->all);
}

void readers_remove(reader_set *readers, answer_reader *gone) {
    if (gone->bytes) list_remove(&gone->link);
    readers->bytes -= gone->bytes;
    gone->bytes = 0;
}

/* One answer alone is always sent: the heap had room to print it. */
static bool make_room(reader_set *readers, size_t bytes) {
    LIST_EACH(link, &readers->all) {
        answer_reader *slow = OWNER(link, answer_reader, link);
        if (readers->bytes + bytes <= readers->most_bytes) break;
        if (clock_ms() - slow->since_ms < readers->patience_ms) return false;
        client_hang_up(slow->peer);
        readers_remove(readers, slow);
    }
    return true;
}

void readers_add(reader_set *readers, answer_reader *added, client *peer, http_exchange *exchange) {
    const buffer *body = &exchange->response.body;
    if (body->size <= UNSENT_BYTES) return;
    if (make_room(readers, body->capacity)) {
        *added = (answer_reader){.peer = peer, .bytes = body->capacity, .since_ms = clock_ms()};
        readers->bytes += added->bytes;
        list_append(&readers->all, &added->link);
        return;
    }
    problem why;
    (void)refuse(&why, PROBLEM_OVERLOADED,
                 "other large answers are still being sent; try again shortly");
    http_respond_problem(exchange, &why);
}
