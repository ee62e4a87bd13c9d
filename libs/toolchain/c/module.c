/* Runs one COBOL module with a message. Usage: module FILE ENTRY CAPACITY.
 * Descriptor 3 gives the message, until its end, and then takes the reply. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <libcob.h>

#define CALLER 3

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  int32_t capacity = atoi(argv[3]), length = 0;
  unsigned char *message = calloc((size_t)capacity + 1, 1);
  ssize_t done;
  if (!message) return 1;
  while ((done = read(CALLER, message + length, (size_t)(capacity - length + 1))) > 0) length += (int32_t)done;
  if (done < 0 || length > capacity) return 1;

  cob_init(0, NULL);
  void *library = dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL);
  int (*entry)(void *, void *) = library ? (int (*)(void *, void *))dlsym(library, argv[2]) : NULL;
  if (!entry) {
    fprintf(stderr, "The module has no program %s.\n", argv[2]);
    return 1;
  }
  cob_get_global_ptr()->cob_call_params = 2;
  int code = entry(message, &length);
  if (code != 0 || length < 0 || length > capacity) {
    fprintf(stderr, "The module ended with return code %d and a length of %d.\n", code, length);
    cob_stop_run(1);
  }
  /* The mark tells a reply from a STOP RUN. */
  message[length++] = '.';
  for (int32_t sent = 0; sent < length; sent += (int32_t)done)
    if ((done = write(CALLER, message + sent, (size_t)(length - sent))) <= 0) return 1;
  cob_stop_run(0);
}
