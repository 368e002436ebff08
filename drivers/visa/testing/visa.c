/* A VISA library with one USB instrument, which hands out its replies four bytes at a time. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static char reply[64];
static const char *unread = reply;
static uintptr_t timeout;

int32_t viOpenDefaultRM(uint32_t *manager) { *manager = 1; return 0; }
int32_t viClose(uint32_t object) { return 0; }
int32_t viClear(uint32_t session) { return 0; }

int32_t viOpen(uint32_t manager, const char *name, uint32_t mode, uint32_t wait, uint32_t *session) {
  *session = 2;
  return manager == 1 && strncmp(name, "USB0::", 6) == 0 ? 0 : (int32_t)0xBFFF0011;
}

int32_t viSetAttribute(uint32_t session, uint32_t attribute, uintptr_t value) {
  if (attribute == 0x3FFF001A) timeout = value;
  return 0;
}

int32_t viWrite(uint32_t session, const char *data, uint32_t count, uint32_t *sent) {
  reply[0] = 0;
  if (strncmp(data, "*IDN?\n", count) == 0) strcpy(reply, "Example,USB,SIMULATED,1\n");
  if (strncmp(data, "TIMEOUT?\n", count) == 0) sprintf(reply, "%lu\n", (unsigned long)timeout);
  unread = reply;
  *sent = count;
  return session == 2 ? 0 : (int32_t)0xBFFF000E;
}

int32_t viRead(uint32_t session, char *data, uint32_t count, uint32_t *got) {
  *got = strnlen(unread, 4);
  if (*got == 0) return (int32_t)0xBFFF0015;
  memcpy(data, unread, *got);
  unread += *got;
  return *unread ? 0x3FFF0006 : 0;
}
