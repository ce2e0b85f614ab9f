/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "orcprogram.h"

#ifdef HAVE_ORC

#include "orctexts.h"

#include <orc/orc.h>
#include <orc/orcparse.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define MAX_ARRAYS 8

typedef struct Entry {
  struct Entry *next;
  OrcCode *code; /* NULL if it did not compile */
  char name[];
} Entry;

static pthread_once_t once = PTHREAD_ONCE_INIT;
static Entry *entries;
static bool usable;

/* Before 0.4.39, ORC aborts if it can get no executable memory. */
static bool
has_executable_memory (void)
{
  void *page = mmap (NULL, 1, PROT_READ | PROT_WRITE | PROT_EXEC,
      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  return page != MAP_FAILED && munmap (page, 1) == 0;
}

/* The AVX target, which newer versions have, gets accumulators wrong. */
static OrcTarget *
choose_target (const OrcProgram *program)
{
  OrcTarget *target = orc_target_get_default ();

  if (program->n_accum_vars > 0 && strcmp (target->name, "avx") == 0)
    return orc_target_get_by_name ("sse");
  return target;
}

static bool
compile (OrcProgram *program)
{
  /* With more, ORC 0.4.33 on x86-64 uses r12 without saving it. */
  return program->n_dest_vars + program->n_src_vars <= MAX_ARRAYS &&
      ORC_COMPILE_RESULT_IS_SUCCESSFUL (
          orc_program_compile_for_target (program, choose_target (program)));
}

static void
add_entry (OrcProgram *program, bool parsed)
{
  const char *name = orc_program_get_name (program);
  size_t size = strlen (name) + 1;
  Entry *entry = calloc (1, sizeof (Entry) + size);

  if (!entry)
    return;
  memcpy (entry->name, name, size);
  if (parsed && compile (program))
    entry->code = orc_program_take_code (program);
  entry->next = entries;
  entries = entry;
}

static void
compile_text (const char *text)
{
  OrcProgram **programs = NULL;
  char *log = NULL;
  int n = orc_parse_full (text, &programs, &log);
  /* The parser skips a line that it does not understand. */
  bool parsed = !log || !strstr (log, "error");

  if (!parsed)
    fprintf (stderr, "Not using these ORC programs: %s", log);
  for (int i = 0; i < n; i++) {
    add_entry (programs[i], parsed);
    orc_program_free (programs[i]);
  }
  free (programs);
  free (log);
}

static void
compile_all (void)
{
  static const char *const texts[] = { GST_RAW_ORC_TEXTS };
  const char *flags = getenv ("ORC_CODE");
  const OrcTarget *target;

  if (!has_executable_memory () ||
      (flags && (strstr (flags, "backup") || strstr (flags, "emulate"))))
    return;
  orc_init ();
  /* Up to 0.4.32 there is none for aarch64. */
  target = orc_target_get_default ();
  usable = target && target->executable;
  for (size_t i = 0; usable && texts[i]; i++)
    compile_text (texts[i]);
}

bool
gst_raw_orc_is_usable (void)
{
  pthread_once (&once, compile_all);
  return usable;
}

bool
gst_raw_orc_load (const char *name, const GstRawOrcProgram **program)
{
  if (!gst_raw_orc_is_usable ())
    return false;
  for (const Entry *entry = entries; entry; entry = entry->next) {
    if (entry->code && strcmp (entry->name, name) == 0) {
      *program = entry->code;
      return true;
    }
  }
  return false;
}

const char *
gst_raw_orc_find_failure (const char *prefix)
{
  const char *failure = prefix;

  if (!gst_raw_orc_is_usable ())
    return failure;
  for (const Entry *entry = entries; entry; entry = entry->next) {
    if (strncmp (entry->name, prefix, strlen (prefix)) != 0)
      continue;
    if (!entry->code)
      return entry->name;
    failure = NULL;
  }
  return failure;
}

void
gst_raw_orc_run (const GstRawOrcProgram *program, GstRawOrcArgs *args)
{
  OrcExecutor executor;

  if (args->n == 0) {
    memset (args->accumulator, 0, sizeof (args->accumulator));
    return;
  }
  executor.program = NULL;
  executor.n = args->n;
  executor.arrays[ORC_VAR_A2] = (void *) program;
  memcpy (&executor.arrays[ORC_VAR_D1], args->dest, sizeof (args->dest));
  memcpy (&executor.arrays[ORC_VAR_S1], args->source, sizeof (args->source));
  memcpy (&executor.params[ORC_VAR_P1], args->param, sizeof (args->param));
  memset (executor.accumulators, 0, sizeof (executor.accumulators));
  program->exec (&executor);
  memcpy (args->accumulator, executor.accumulators, sizeof (args->accumulator));
}

#endif
