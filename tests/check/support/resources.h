/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the process holds, for tests that repeat something many times.
 *
 * The allocators' caches count as in use, so run such tests with
 * G_SLICE=always-malloc and GLIBC_TUNABLES=glibc.malloc.tcache_count=0. */

#pragma once

#include <glib.h>

typedef struct {
  guint descriptors;
  guint threads;
  gsize heap; /* bytes in use; 0 under ASan, which finds leaks itself */
  guint shared_mappings;
} TestResources;

/* Measure after a few rounds, when caches are full, and in the same state. */
TestResources test_resources_measure (void);

/* Asserts that `n_rounds` since `before` have left no descriptor, thread or
 * mapping, and at most 8 KiB and 16 bytes each of the heap. */
void test_resources_assert_kept (TestResources before, guint n_rounds);
