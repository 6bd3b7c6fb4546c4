/* A circular list whose links lie inside its items. */
#ifndef RVGD_LIST_H
#define RVGD_LIST_H

#include <stdbool.h>
#include <stddef.h>

/* Both a list's head and an item's link. */
typedef struct list {
    struct list *previous, *next;
} list;

/* The struct of the given type whose member is at pointer. */
#define OWNER(pointer, type, member) ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* The body may remove the link that it is given, and no other. */
// NOLINTBEGIN(bugprone-macro-parentheses): link is declared here
#define LIST_EACH(link, head)                                                                      \
    for (list *link = (head)->next, *link##_next = link->next; link != (head);                     \
         link = link##_next, link##_next = link->next)
// NOLINTEND(bugprone-macro-parentheses)

static inline void list_init(list *head) {
    head->previous = head->next = head;
}

static inline bool list_is_empty(const list *head) {
    return head->next == head;
}

static inline void list_append(list *head, list *link) {
    link->previous = head->previous;
    link->next = head;
    head->previous->next = link;
    head->previous = link;
}

static inline void list_remove(list *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
    list_init(link);
}

#endif
