/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The real captures, which are not part of the project. RAW_SAMPLES names
 * their folder. */

#pragma once

#include "pipeline.h"

#define TEST_EXIT_SKIP 77

/* GST_CHECK_MAIN for a suite that is skipped without the captures. */
#define TEST_SAMPLES_MAIN(name) \
  int main (int argc, char **argv) \
  { \
    if (!g_getenv ("RAW_SAMPLES")) { \
      g_print ("Skipped: set RAW_SAMPLES to the folder of real captures.\n"); \
      return TEST_EXIT_SKIP; \
    } \
    gst_check_init (&argc, &argv); \
    return gst_check_run_suite (name##_suite (), #name, __FILE__); \
  }

gchar *test_samples_path (const gchar *file);

/* Holds `n_counts` pixels to the hash on the `nth` line, from 0, that
 * EXPECTED.tsv has for `file`. */
void test_samples_assert_counts (const gchar *file, guint nth,
    const guint16 *counts, gsize n_counts);
