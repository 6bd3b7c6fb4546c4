#include "server/environment/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/files.h"
#include "server/base/pool.h"

#define FILE_SUFFIX ".json"
#define DRAFT_SUFFIX ".rvgd-draft"

enum {
    NAME_ROOM = 300, /* what a folder's path leaves of PATH_MAX for the names in it */
    CLAIM_RETRY_MICROSECONDS = 2000, /* about as long as a small write holds its claim */
    FILE_BYTES_PER_VERTEX = 128,     /* a file may be wordier than a body, since it is indented */
};

file_path folder_path(const char *folder, const char *name) {
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s" FILE_SUFFIX, folder, name);
    return path;
}

size_t folder_most_bytes(const limits *allowed) {
    return allowed->max_body_mb * MEGABYTE + FILE_BYTES_PER_VERTEX * allowed->max_vertices;
}

bool folder_admits(const limits *allowed, size_t file_bytes, problem *why) {
    return file_bytes <= folder_most_bytes(allowed) ||
           refuse_limit(why, "--max-body-mb", "",
                        "the file is larger than --max-body-mb and --max-vertices allow");
}

static bool ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text);
    return length > strlen(suffix) && strcasecmp(text + length - strlen(suffix), suffix) == 0;
}

static int is_environment(const struct dirent *entry) {
    return entry->d_name[0] != '.' && ends_with(entry->d_name, FILE_SUFFIX);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const folder_entry *)a)->name, ((const folder_entry *)b)->name);
}

bool folder_list(const char *folder, arena *memory, folder_listing *files, problem *why) {
    *files = (folder_listing){0};
    struct dirent **entries;
    int count = scandir(folder, &entries, is_environment, NULL);
    if (count < 0 && errno == ENOMEM) return refuse_no_memory(why);
    if (count < 0)
        return errno == ENOENT ||
               refuse(why, PROBLEM_STORAGE_FAILED, "the environments folder cannot be read: %s",
                      strerror(errno));
    files->items = arena_array(memory, (size_t)count, sizeof *files->items);
    for (int i = 0; i < count; i++) {
        char *suffix = strrchr(entries[i]->d_name, '.');
        bool misspelled = strcmp(suffix, FILE_SUFFIX) != 0;
        *suffix = '\0';
        const char *name = arena_text(memory, entries[i]->d_name);
        if (name && files->items) files->items[files->count++] = (folder_entry){name, misspelled};
        free(entries[i]);
    }
    free(entries);
    if (!files->items || files->count < (size_t)count) return refuse_no_memory(why);
    qsort(files->items, files->count, sizeof *files->items, compare_names);
    return true;
}

bool folder_lists(const folder_listing *files, const char *name) {
    if (files->count == 0) return false;
    const folder_entry *found = bsearch(&(folder_entry){.name = name}, files->items, files->count,
                                        sizeof *files->items, compare_names);
    return found && !found->misspelled;
}

static bool refuse_write(problem *why, int error) {
    if (error == EROFS || error == EACCES || error == EPERM)
        return refuse(why, PROBLEM_READ_ONLY, "the environments folder is read-only (%s)",
                      strerror(error));
    (void)refuse(why, PROBLEM_STORAGE_FAILED, "the environments folder cannot be written: %s",
                 strerror(error));
    why->lacks_disk = error == ENOSPC || error == EDQUOT;
    return false;
}

/* Opens and locks a draft. Returns -1 with errno EWOULDBLOCK if it is someone else's, or became
 * the file between the two steps. */
static int lock_draft(const char *path, int flags) {
    int draft = open(path, O_WRONLY | O_CLOEXEC | O_NOFOLLOW | flags, 0666);
    if (draft < 0) return -1;
    struct stat locked, named;
    int error = EWOULDBLOCK;
    if (flock(draft, LOCK_EX | LOCK_NB) != 0)
        error = errno;
    else if (fstat(draft, &locked) == 0 && stat(path, &named) == 0 && locked.st_ino == named.st_ino)
        return draft;
    close(draft);
    errno = error;
    return -1;
}

bool folder_claim(const char *folder, const char *name, rvg_cancel cancel, file_claim *claim,
                  problem *why) {
    *claim = (file_claim){.folder = folder, .file = folder_path(folder, name)};
    snprintf(claim->draft.text, sizeof claim->draft.text, "%s/.%s" DRAFT_SUFFIX, folder, name);

    /* Root may write anywhere, but a folder with no write permission at all says not to. */
    struct stat status;
    if (!file_make_parents(claim->file.text) || stat(folder, &status) != 0)
        return refuse_write(why, errno);
    if (!(status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH))) return refuse_write(why, EACCES);

    while ((claim->descriptor = lock_draft(claim->draft.text, O_CREAT)) < 0) {
        if (errno != EWOULDBLOCK) return refuse_write(why, errno);
        pool_set_waiting(true);
        usleep(CLAIM_RETRY_MICROSECONDS);
        bool cancelled = cancel.requested(cancel.context);
        pool_set_waiting(false);
        if (cancelled)
            return refuse(why, PROBLEM_TIMEOUT, "another writer still holds \"%s\"", name);
    }
    return true;
}

static bool sync_folder(const char *folder, problem *why) {
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* EINVAL: this file system has nothing to flush for a folder. */
    int error = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL) ? 0 : errno;
    if (descriptor >= 0) close(descriptor);
    return !error ||
           refuse(why, PROBLEM_STORAGE_FAILED,
                  "the change was made, but may not survive a power cut: %s", strerror(error));
}

bool folder_replace(file_claim *claim, const char *bytes, size_t size, problem *why) {
    int draft = claim->descriptor;
    if (ftruncate(draft, 0) != 0 || !file_write(draft, bytes, size) || fsync(draft) != 0 ||
        rename(claim->draft.text, claim->file.text) != 0)
        return refuse_write(why, errno);
    claim->published = true;
    return sync_folder(claim->folder, why);
}

bool folder_remove(file_claim *claim, problem *why) {
    if (unlink(claim->file.text) != 0 && errno != ENOENT) return refuse_write(why, errno);
    return sync_folder(claim->folder, why);
}

void folder_release(file_claim *claim) {
    if (!claim->published) unlink(claim->draft.text);
    close(claim->descriptor);
}

static void remove_dead_drafts(const char *folder) {
    DIR *entries = opendir(folder);
    if (!entries) return;
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (entry->d_name[0] != '.' || !ends_with(entry->d_name, DRAFT_SUFFIX)) continue;
        file_claim dead = {0};
        snprintf(dead.draft.text, sizeof dead.draft.text, "%s/%s", folder, entry->d_name);
        dead.descriptor = lock_draft(dead.draft.text, 0);
        if (dead.descriptor >= 0) folder_release(&dead);
    }
    closedir(entries);
}

bool folder_open(const char *folder, problem *why) {
    struct stat status;
    int error = strlen(folder) > PATH_MAX - NAME_ROOM ? ENAMETOOLONG : 0;
    if (!error && (!file_make_parents(folder_path(folder, "").text) || stat(folder, &status) != 0))
        error = errno;
    else if (!error && !S_ISDIR(status.st_mode))
        error = ENOTDIR;
    if (error)
        return refuse(why, PROBLEM_STORAGE_FAILED, "cannot use --environments %s: %s", folder,
                      strerror(error));
    remove_dead_drafts(folder);
    return true;
}
