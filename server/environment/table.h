/* The registry's records, by name, by their robots' shapes and by use. Private to the registry,
 * which holds its lock around every call. */
#ifndef RVGD_TABLE_H
#define RVGD_TABLE_H

#include "server/environment/record.h"

enum { TABLE_BUCKETS = 4096 }; /* about one record in each, on the largest sites */

typedef struct {
    list by_name[TABLE_BUCKETS], by_shape[TABLE_BUCKETS];
    list by_use;
    size_t bytes, most_bytes; /* of the parsed environments */
} record_table;

void table_init(record_table *table, size_t most_bytes);
record *table_find(record_table *table, const char *name);

/* NULL without memory. */
record *table_add(record_table *table, const char *name);
void table_remove(record_table *table, record *old);

/* Frees the summary too. Accepts NULL. */
void table_drop_shapes(environment_summary *summary);
void table_add_shapes(record_table *table, environment_summary *summary);
bool table_has_shape(record_table *table, digest shape);

/* Retains env in place of the record's own, and drops others' to make room. */
void table_keep(record_table *table, record *known, environment *env, size_t bytes);

/* The record's environment, which the caller releases. */
environment *table_use(record_table *table, record *known);

#endif
