/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs mira220src on the emulator, and reads its register log. */

#pragma once

#include "pipeline.h"

#define TEST_MIRA220_SMALL "video/x-raw,width=64,height=32"

/* The source is named "src", and logs its writes. The emulator has no noise and
 * does not keep time. `options` are further ones for it, or "". The format
 * continues the description after the source's other properties. */
TestPipeline *test_mira220_new (const gchar *options, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* The same, run for one frame without an error. */
TestPipeline *test_mira220_shoot (const gchar *options, const gchar *properties,
    const gchar *caps);

/* Asserts that it ends in an error with this text. */
void test_mira220_assert_error (const gchar *options, const gchar *properties,
    const gchar *caps, const gchar *expected);

/* Emulator options: an evenly lit scene, and exactly the counts that
 * test_mira220_count_at() gives. */
const gchar *test_mira220_flat (void);
const gchar *test_mira220_replay (void);
guint test_mira220_count_at (guint x, guint y);

/* The log, as "401E=02 4038=3B ...". */
gchar *test_mira220_get_log (TestPipeline *run);
void test_mira220_assert_logged (TestPipeline *run, const gchar *writes);

/* The last value in the log of `n_bytes` registers, the lowest first. Asserts
 * that each was written, and in that order. */
guint64 test_mira220_written (TestPipeline *run, guint address, guint n_bytes);

/* The mean count of a frame, less its meta's black level. */
gdouble test_mira220_get_signal (GstSample *sample);

/* Asserts that a frame of the flat scene at `light` is as bright as the
 * exposure and gain in its own meta make it. */
void test_mira220_assert_true_meta (GstSample *sample, gdouble light);
