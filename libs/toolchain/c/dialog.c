/* The main program of a conversation: it confines itself, then calls the dialog's monitor.
 * Usage: dialog MONITOR MEGABYTES confined|unconfined. Descriptor 3 leads to the dialog service. */
#include <errno.h>
#include <grp.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <arpa/inet.h>
#include <sys/resource.h>
#include <libcob.h>

#define SERVICE 3
#define NOBODY 65534
#define CANNOT_CONFINE 78
#define MAX_AREAS 4
#define MAX_REQUEST 65536

#if defined(__linux__) && (defined(__x86_64__) || defined(__aarch64__))
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#ifdef __x86_64__
#define ARCHITECTURE AUDIT_ARCH_X86_64
#else
#define ARCHITECTURE AUDIT_ARCH_AARCH64
#endif
#define ALLOW(call) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, __NR_##call, 0, 1), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)

/* Leaves memory, the clock and the open descriptors: no file, socket, process or signal. */
static int confine(void) {
  struct sock_filter filter[] = {
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, arch)),
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ARCHITECTURE, 1, 0),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL),
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
    ALLOW(read), ALLOW(write), ALLOW(writev), ALLOW(exit), ALLOW(exit_group),
    ALLOW(brk), ALLOW(mmap), ALLOW(munmap), ALLOW(mremap), ALLOW(futex),
    ALLOW(clock_gettime), ALLOW(gettimeofday), ALLOW(clock_nanosleep), ALLOW(nanosleep),
    ALLOW(rt_sigaction), ALLOW(rt_sigprocmask), ALLOW(rt_sigreturn), ALLOW(getpid), ALLOW(gettid),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
  };
  struct sock_fprog program = { sizeof filter / sizeof *filter, filter };
  return prctl(PR_SET_PDEATHSIG, SIGKILL) || prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}
#else
static int confine(void) { return -1; }
#endif

static void transfer(unsigned char *bytes, size_t length, int sending) {
  while (length > 0) {
    ssize_t done = sending ? write(SERVICE, bytes, length) : read(SERVICE, bytes, length);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) _exit(1);
    bytes += done;
    length -= (size_t)done;
  }
}

static void put_length(unsigned char *at, size_t length) {
  uint32_t ordered = htonl((uint32_t)length);
  memcpy(at, &ordered, 4);
}

/* CALL 'PWHOST' USING areas: sends their total length, then each with its own. The answer is the areas alone. */
int PWHOST(void) {
  static unsigned char frame[MAX_REQUEST];
  int count = cob_get_num_params();
  size_t end = 4, total = 0;
  for (int n = 1; n <= count; n++) {
    int size = cob_get_param_size(n);
    if (count > MAX_AREAS || size < 0 || end + 4 + (size_t)size > MAX_REQUEST) {
      fputs("PWHOST was given too much.\n", stderr);
      _exit(1);
    }
    put_length(frame + end, (size_t)size);
    memcpy(frame + end + 4, cob_get_param_data(n), (size_t)size);
    end += 4 + (size_t)size;
    total += (size_t)size;
  }
  put_length(frame, end - 4);
  transfer(frame, end, 1);
  transfer(frame, total, 0);
  end = 0;
  for (int n = 1; n <= count; n++) {
    memcpy(cob_get_param_data(n), frame + end, (size_t)cob_get_param_size(n));
    end += (size_t)cob_get_param_size(n);
  }
  return 0;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  rlim_t bytes = (rlim_t)atol(argv[2]) << 20;
  struct rlimit memory = { bytes, bytes }, none = { 0, 0 };
  tzset();
  cob_init(0, NULL);
  int failed = setrlimit(RLIMIT_DATA, &memory) | setrlimit(RLIMIT_AS, &(struct rlimit){ bytes + (128 << 20), bytes + (128 << 20) }) |
               setrlimit(RLIMIT_CORE, &none);
  if (geteuid() == 0) failed |= setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY);
  failed |= confine();
  if (failed && strcmp(argv[3], "unconfined") != 0) return CANNOT_CONFINE;
  /* Without a monitor, it only shows that it can be confined. */
  if (argv[1][0] != '\0') cob_call(argv[1], 0, NULL);
  cob_stop_run(0);
}
