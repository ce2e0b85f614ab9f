/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the tests of the sources share. */

#pragma once

#include "pipeline.h"

/* Seeded noise as a PGM file for replay=. The caller frees both. */
gchar *test_replay_file_new (guint width, guint height, guint depth,
    guint16 **counts);

/* Pulls a frame, and asserts that there is one. */
GstSample *test_source_pull (TestPipeline *run);

/* The mean of a frame, from 0 at its black level to 1 at its white level. */
gdouble test_sample_get_brightness (GstSample *sample);

void test_sample_assert_counts (GstSample *sample, const guint16 *expected);

/* A counter in the `stats` of the element named "src". */
guint64 test_source_get_stat (TestPipeline *run, const gchar *name);

/* Plays, and waits until the source called `name` has started its sensor. */
void test_source_wait_running (TestPipeline *run, const gchar *name);
