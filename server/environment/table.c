#include "server/environment/table.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void table_init(record_table *table, size_t most_bytes) {
    for (size_t i = 0; i < TABLE_BUCKETS; i++) {
        list_init(&table->by_name[i]);
        list_init(&table->by_shape[i]);
    }
    list_init(&table->by_use);
    table->bytes = 0;
    table->most_bytes = most_bytes;
}

static list *bucket_of(record_table *table, const char *name) {
    return &table->by_name[digest_of(name, strlen(name)).low % TABLE_BUCKETS];
}

record *table_find(record_table *table, const char *name) {
    list *bucket = bucket_of(table, name);
    LIST_EACH(link, bucket) {
        record *known = OWNER(link, record, link);
        if (strcmp(known->name, name) == 0) return known;
    }
    return NULL;
}

record *table_add(record_table *table, const char *name) {
    record *added = calloc(1, sizeof *added);
    if (!added) return NULL;
    snprintf(added->name, sizeof added->name, "%s", name);
    list_init(&added->use);
    list_append(bucket_of(table, name), &added->link);
    return added;
}

static void drop_environment(record_table *table, record *known) {
    assert(table->bytes >= known->env_bytes);
    table->bytes -= known->env_bytes;
    list_remove(&known->use);
    environment_release(known->env);
    known->env = NULL;
    known->env_bytes = 0;
}

void table_remove(record_table *table, record *old) {
    drop_environment(table, old);
    environment_release(old->expected);
    table_drop_shapes(old->summary);
    list_remove(&old->link);
    free(old);
}

void table_drop_shapes(environment_summary *summary) {
    for (size_t i = 0; summary && i < summary->robot_count; i++)
        list_remove(&summary->robots[i].link);
    free(summary);
}

void table_add_shapes(record_table *table, environment_summary *summary) {
    for (robot_summary *robot = summary->robots; robot < summary->robots + summary->robot_count;
         robot++)
        list_append(&table->by_shape[robot->shape.low % TABLE_BUCKETS], &robot->link);
}

bool table_has_shape(record_table *table, digest shape) {
    LIST_EACH(link, &table->by_shape[shape.low % TABLE_BUCKETS]) {
        if (digest_equal(OWNER(link, robot_summary, link)->shape, shape)) return true;
    }
    return false;
}

void table_keep(record_table *table, record *known, environment *env, size_t bytes) {
    environment_retain(env);
    drop_environment(table, known);
    LIST_EACH(link, &table->by_use) {
        if (table->bytes + bytes <= table->most_bytes) break;
        drop_environment(table, OWNER(link, record, use));
    }
    known->env = env;
    known->env_bytes = bytes;
    table->bytes += bytes;
    list_append(&table->by_use, &known->use);
}

environment *table_use(record_table *table, record *known) {
    list_remove(&known->use);
    list_append(&table->by_use, &known->use);
    return environment_retain(known->env);
}
