/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Short pipelines that the tool feeds itself. */

#pragma once

#include <gst/app/app.h>

#define TUNE_ERROR (g_quark_from_static_string ("gst-ams-tune"))

/* Sets `error`, and is FALSE. */
#define TUNE_FAIL(error, ...) \
  (g_set_error (error, TUNE_ERROR, 0, __VA_ARGS__), FALSE)

/* appsrc name=in, then `elements`. Not started. */
GstElement *tune_feed_new (const gchar *elements, GError **error);
void tune_feed_free (GstElement *pipeline);

/* Borrowed. */
GstElement *tune_feed_get (GstElement *pipeline, const gchar *name);

/* Ends the stream, and waits a while for the elements to finish. */
gboolean tune_feed_finish (GstElement *pipeline, GError **error);

/* What `elements` make of one frame. */
GstSample *tune_convert (GstSample *sample, const gchar *elements,
    GError **error);

/* A field of the frame's GstRawSensorMeta, or NULL. */
const GValue *tune_sample_get_fact (GstSample *sample, const gchar *field);
const GstStructure *tune_buffer_get_facts (GstBuffer *buffer);
