#include "server/import/gdal/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/landlock.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define READ_A_FILE (LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE)
#define READ_A_FOLDER (READ_A_FILE | LANDLOCK_ACCESS_FS_READ_DIR)

static long landlock_version(void) {
    return syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
}

bool confine_has_landlock(void) {
    return landlock_version() >= 1;
}

/* Version 1 knows 13 kinds of access to files. Version 2 adds renaming, and 3 truncating. */
static uint64_t all_file_access(void) {
    long version = landlock_version();
    return (UINT64_C(1) << (13 + (version >= 2) + (version >= 3))) - 1;
}

/* A path that is missing needs no rule. */
static void allow_reading(int ruleset, const char *path) {
    struct landlock_path_beneath_attr rule = {.parent_fd = open(path, O_PATH | O_CLOEXEC)};
    struct stat status;
    if (rule.parent_fd < 0) return;
    rule.allowed_access = fstat(rule.parent_fd, &status) == 0 && S_ISDIR(status.st_mode)
                              ? READ_A_FOLDER
                              : READ_A_FILE;
    syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    close(rule.parent_fd);
}

int confine_make_ruleset(const char *program) {
    static const char *const system_paths[] = {"/bin",
                                               "/lib",
                                               "/lib64",
                                               "/usr/bin",
                                               "/usr/lib",
                                               "/usr/lib64",
                                               "/usr/share/gdal",
                                               "/usr/share/proj",
                                               "/etc/ld.so.cache"};
    /* For a GDAL that is installed under a prefix of its own. */
    static const char *const beside_program[] = {"lib", "lib64", "share/gdal", "share/proj"};
    struct landlock_ruleset_attr handled = {.handled_access_fs = all_file_access()};
    int ruleset = (int)syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
    if (ruleset < 0) return -1;
    allow_reading(ruleset, program);
    for (size_t i = 0; i < sizeof system_paths / sizeof *system_paths; i++)
        allow_reading(ruleset, system_paths[i]);
    int folder_length = 0;
    for (int i = 0; program[i]; i++)
        if (program[i] == '/') folder_length = i;
    for (size_t i = 0; i < sizeof beside_program / sizeof *beside_program; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s/../%s", folder_length, program, beside_program[i]);
        allow_reading(ruleset, path);
    }
    return ruleset;
}

#if defined(__x86_64__)
#define THIS_ARCHITECTURE AUDIT_ARCH_X86_64
#elif defined(__aarch64__)
#define THIS_ARCHITECTURE AUDIT_ARCH_AARCH64
#elif defined(__arm__)
#define THIS_ARCHITECTURE AUDIT_ARCH_ARM
#elif defined(__riscv)
#define THIS_ARCHITECTURE AUDIT_ARCH_RISCV64
#else
#define THIS_ARCHITECTURE 0 /* matches none, so the program is refused every call */
#endif

/* x86-64 numbers the calls of its x32 interface from here. */
#define FIRST_ALIASED_CALL 0x40000000

#define LOAD(field) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define REFUSE BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM)
#define REFUSE_IF(test, value) BPF_JUMP(BPF_JMP | (test) | BPF_K, value, 0, 1), REFUSE

/* No network, which io_uring could reach too, and no hold on another process. */
static bool filter_system_calls(void) {
    struct sock_filter rules[] = {
        LOAD(arch),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, THIS_ARCHITECTURE, 1, 0),
        REFUSE,
        LOAD(nr),
        REFUSE_IF(BPF_JGE, FIRST_ALIASED_CALL),
        REFUSE_IF(BPF_JEQ, SYS_socket),
        REFUSE_IF(BPF_JEQ, SYS_socketpair),
        REFUSE_IF(BPF_JEQ, SYS_io_uring_setup),
        REFUSE_IF(BPF_JEQ, SYS_ptrace),
        REFUSE_IF(BPF_JEQ, SYS_process_vm_readv),
        REFUSE_IF(BPF_JEQ, SYS_process_vm_writev),
        REFUSE_IF(BPF_JEQ, SYS_kill),
        REFUSE_IF(BPF_JEQ, SYS_setsid),
        REFUSE_IF(BPF_JEQ, SYS_setpgid),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {sizeof rules / sizeof *rules, rules};
    return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
}

bool confine_self(int ruleset) {
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           (ruleset < 0 || syscall(SYS_landlock_restrict_self, ruleset, 0) == 0) &&
           filter_system_calls();
}
