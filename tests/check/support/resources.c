/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "resources.h"

#include <gst/check/gstcheck.h>
#include <malloc.h>
#include <string.h>

/* What a chunk costs at the least. */
#define SMALLEST_ALLOCATION 32

/* Threads come and go, with what belongs to them. */
#define HEAP_NOISE (8 * 1024)

/* Threads and their descriptors may take a moment to end. */
#define SETTLE_TRIES 100
#define SETTLE_TIME 50000

static guint
count_entries (const gchar *path)
{
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);
  guint n = 0;

  fail_unless (folder != NULL);
  while (g_dir_read_name (folder))
    n++;
  return n;
}

static guint
count_shared_mappings (void)
{
  g_autofree gchar *maps = NULL;
  guint n = 0;

  fail_unless (g_file_get_contents ("/proc/self/maps", &maps, NULL, NULL));
  for (const gchar *at = maps; (at = strstr (at, "-s ")); at++)
    n++;
  return n;
}

TestResources
test_resources_measure (void)
{
  struct mallinfo2 heap = mallinfo2 ();

  return (TestResources){ count_entries ("/proc/self/fd"),
    count_entries ("/proc/self/task"), heap.uordblks + heap.hblkhd,
    count_shared_mappings () };
}

void
test_resources_assert_kept (TestResources before, guint n_rounds)
{
  gsize allowed = before.heap + HEAP_NOISE + n_rounds * SMALLEST_ALLOCATION / 2;
  TestResources after;

  for (guint i = 0; i < SETTLE_TRIES; i++) {
    after = test_resources_measure ();
    if (after.descriptors <= before.descriptors &&
        after.threads <= before.threads && after.heap <= allowed &&
        after.shared_mappings <= before.shared_mappings) {
      g_print ("%u rounds changed the heap by %" G_GSSIZE_FORMAT " bytes\n",
          n_rounds, (gssize) (after.heap - before.heap));
      return;
    }
    g_usleep (SETTLE_TIME);
  }
  fail ("%u rounds took descriptors from %u to %u, threads from %u to %u, "
        "mappings from %u to %u, and the heap from %" G_GSIZE_FORMAT
        " to %" G_GSIZE_FORMAT,
      n_rounds, before.descriptors, after.descriptors, before.threads,
      after.threads, before.shared_mappings, after.shared_mappings, before.heap,
      after.heap);
}
