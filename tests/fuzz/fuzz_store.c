/* A damaged SQLite file, read by the store, gives the very bytes that were written, or nothing. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/graphs/store.h"
#include "tests/fuzz/fuzz.h"

enum { GRAPHS = 3, STORE_BYTES = 1 << 24 };

static const char *const blobs[GRAPHS] = {"the first graph", "another one", "and a third graph"};
static char folder[PATH_MAX - 20], path[PATH_MAX];
static specimen file;

static digest key_of(int graph) {
    return digest_of(&graph, sizeof graph);
}

/* A graph's first letter is a part of its own, which two of them share. */
static const void *part_of(const void *blob, size_t index, size_t *size) {
    *size = index == 0 ? 1 : strlen(blob) - 1;
    return (const char *)blob + index;
}

static void write_graph(graph_store *store, int graph) {
    store_write(store, key_of(graph), (blob_parts){part_of, blobs[graph], 2}, 1);
}

static bool read_graph(graph_store *store, int graph) {
    stored_graph about;
    if (!store_find(store, key_of(graph), &about)) return false;
    void *blob = store_read(store, key_of(graph), about.size);
    if (!blob) return false;
    require(about.size == strlen(blobs[graph]) && memcmp(blob, blobs[graph], about.size) == 0);
    free(blob);
    return true;
}

static void empty_folder(void) {
    DIR *listing = opendir(folder);
    require(listing);
    for (struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
}

static void remove_folder(void) {
    empty_folder();
    rmdir(folder);
}

static void prepare(void) {
    const char *temporary = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/rvgd-fuzz-XXXXXX", temporary ? temporary : "/tmp");
    require(mkdtemp(folder));
    atexit(remove_folder);
    snprintf(path, sizeof path, "%s/graphs.db", folder);
    graph_store *store = store_open(path, STORE_BYTES);
    require(store);
    for (int graph = 0; graph < GRAPHS; graph++) write_graph(store, graph);
    store_close(store);
    buffer bytes = {0};
    int descriptor = open(path, O_RDONLY);
    require(file_read(descriptor, STORE_BYTES, &bytes));
    close(descriptor);
    file = specimen_of(bytes.data, bytes.size);
    buffer_free(&bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!file.bytes) prepare();
    empty_folder();
    size_t file_size;
    uint8_t *bytes = specimen_damage(&file, data, size, &file_size);
    int descriptor = open(path, O_WRONLY | O_CREAT, 0600);
    require(file_write(descriptor, (const char *)bytes, file_size));
    close(descriptor);
    free(bytes);

    graph_store *store = store_open(path, STORE_BYTES);
    require(store);
    for (int graph = 0; graph < GRAPHS; graph++) {
        if (read_graph(store, graph)) continue;
        require(size > 1); /* damaged */
        write_graph(store, graph);
        read_graph(store, graph);
    }
    store_close(store);
    return 0;
}
