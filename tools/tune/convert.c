/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "convert.h"

#define FINISH_TIMEOUT (20 * GST_SECOND)

GstElement *
tune_feed_new (const gchar *elements, GError **error)
{
  g_autofree gchar *text =
      g_strconcat ("appsrc name=in format=time max-bytes=0 ! ", elements, NULL);
  GstElement *pipeline =
      gst_parse_launch_full (text, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  return pipeline ? gst_object_ref_sink (pipeline) : NULL;
}

void
tune_feed_free (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

GstElement *
tune_feed_get (GstElement *pipeline, const gchar *name)
{
  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (pipeline), name);

  return element;
}

gboolean
tune_feed_finish (GstElement *pipeline, GError **error)
{
  g_autoptr (GstMessage) message = NULL;

  gst_app_src_end_of_stream (GST_APP_SRC (tune_feed_get (pipeline, "in")));
  message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      FINISH_TIMEOUT, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  if (!message)
    return TUNE_FAIL (error, "The elements did not finish in time.");
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, error, NULL);
  return GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS;
}

GstSample *
tune_convert (GstSample *sample, const gchar *elements, GError **error)
{
  g_autofree gchar *text =
      g_strconcat (elements, " ! fakesink name=out sync=false", NULL);
  GstElement *pipeline = tune_feed_new (text, error);
  GstSample *result = NULL;

  if (!pipeline)
    return NULL;
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  gst_app_src_push_sample (GST_APP_SRC (tune_feed_get (pipeline, "in")),
      sample);
  if (tune_feed_finish (pipeline, error)) {
    g_object_get (tune_feed_get (pipeline, "out"), "last-sample", &result,
        NULL);
    if (!result)
      g_set_error (error, TUNE_ERROR, 0, "'%s' gave no frame.", elements);
  }
  tune_feed_free (pipeline);
  return result;
}

const GstStructure *
tune_buffer_get_facts (GstBuffer *buffer)
{
  GstCustomMeta *meta = gst_buffer_get_custom_meta (buffer, "GstRawSensorMeta");

  return meta ? gst_custom_meta_get_structure (meta) : NULL;
}

const GValue *
tune_sample_get_fact (GstSample *sample, const gchar *field)
{
  const GstStructure *facts =
      tune_buffer_get_facts (gst_sample_get_buffer (sample));

  return facts ? gst_structure_get_value (facts, field) : NULL;
}
