/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs gst-launch descriptions in tests. */

#pragma once

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/gstrawframe.h>

typedef struct {
  GstElement *pipeline;
  GstElement *sink;
  GPtrArray *samples; /* GstSample, from test_pipeline_run() */
  GPtrArray *messages; /* warnings, QoS and element messages */
  GError *error; /* the first one */
  gboolean ended;
} TestPipeline;

/* GStreamer 1.22's parser leaks a reference for each property of a child, as in
 * `rawisp blc::level=64`. This drops those in a freshly parsed element or bin,
 * which it returns. */
GstElement *test_mend_parsed (GstElement *element);

/* Appends an appsink that takes one buffer at a time, unless the description
 * has an element named "out". Stays in the NULL state. */
TestPipeline *test_pipeline_new (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* Plays, and returns the next sample, or NULL at the end or on an error. */
GstSample *test_pipeline_pull (TestPipeline *run);

/* Goes to READY or NULL. The next sample is then one of the next run. */
void test_pipeline_stop (TestPipeline *run, GstState state);

/* Plays to the end or to an error, collecting every sample. */
void test_pipeline_run (TestPipeline *run);

/* The same, and asserts that there was no error. */
void test_pipeline_run_ok (TestPipeline *run);

/* Runs, asserts an error whose text contains `expected`, and frees `run`. */
void test_pipeline_assert_error (TestPipeline *run, const gchar *expected);

gboolean test_pipeline_has_warning (TestPipeline *run, const gchar *expected);

/* The last element message of this name, or NULL. Borrowed. */
const GstStructure *test_pipeline_find_message (TestPipeline *run,
    const gchar *name);

guint test_pipeline_count_warnings (TestPipeline *run);

/* Borrowed. */
GstElement *test_pipeline_get (TestPipeline *run, const gchar *name);

void test_pipeline_free (TestPipeline *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestPipeline, test_pipeline_free)

/* The counts of an unpacked frame, right-aligned and without padding. */
guint16 *test_sample_get_counts (GstSample *sample, GstRawInfo *info);

/* The mean of those counts. */
gdouble test_sample_get_mean (GstSample *sample);

/* A counter from the "stats" property. */
guint64 test_element_get_stat (GstElement *element, const gchar *name);

GstRawSensorValues test_sample_get_sensor (GstSample *sample);

/* Writes a file that lasts until the test's process ends. With no `data` it
 * only makes up the path. A size of -1 means a string. */
gchar *test_file_new (const gchar *name, gconstpointer data, gssize size);

/* Collects the debug log at `thresholds`, as in GST_DEBUG, until the second
 * call returns it. */
void test_log_begin (const gchar *thresholds);
gchar *test_log_end (void);
