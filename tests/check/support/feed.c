/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "feed.h"

#include <gst/app/gstappsrc.h>

#define FRAME_RATE 25

GstRawInfo
test_frames_get_info (const TestFrames *frames)
{
  GstRawInfo info;

  fail_unless (gst_raw_info_init_from_name (&info, frames->format));
  if (frames->depth)
    gst_raw_info_init (&info, info.mosaic, info.packing, frames->depth);
  if (frames->lsb)
    info.shift = 0;
  fail_unless (
      gst_raw_info_set_size (&info, frames->width, frames->height, NULL));
  info.stride += frames->padding;
  info.fps_n = FRAME_RATE;
  return info;
}

GstBuffer *
test_frames_new_buffer (const TestFrames *frames, const guint16 *counts)
{
  GstRawFrame frame = { .info = test_frames_get_info (frames) };
  GstRawSensorValues sensor = frames->sensor;
  gsize size = gst_raw_info_size (&frame.info);
  GstBuffer *buffer;

  frame.data = g_malloc0 (size);
  for (guint y = 0; y < frames->height; y++) {
    for (guint x = 0; x < frames->width; x++)
      gst_raw_frame_set_count (&frame, x, y, *counts++);
  }
  buffer = gst_buffer_new_wrapped (frame.data, size);

  if (frames->padding)
    gst_raw_buffer_add_video_meta (buffer, &frame.info);
  if (frames->depth) {
    GST_RAW_SENSOR_SET (&sensor, BIT_DEPTH, bit_depth, frame.info.depth);
    GST_RAW_SENSOR_SET (&sensor, SHIFT, shift, frame.info.shift);
  }
  if (sensor.known)
    gst_raw_sensor_meta_set (buffer, &sensor);
  return buffer;
}

void
test_feed_buffer (
    TestPipeline *run, const TestFrames *frames, GstBuffer *buffer)
{
  GstElement *source = test_pipeline_get (run, "in");
  guint n = GPOINTER_TO_UINT (g_object_get_data (G_OBJECT (source), "n-fed"));
  GstRawInfo info = test_frames_get_info (frames);
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (&info);

  g_object_set_data (G_OBJECT (source), "n-fed", GUINT_TO_POINTER (n + 1));
  GST_BUFFER_DURATION (buffer) = GST_SECOND / FRAME_RATE;
  GST_BUFFER_PTS (buffer) = n * GST_BUFFER_DURATION (buffer);
  gst_app_src_set_caps (GST_APP_SRC (source), caps);
  fail_unless_equals_int (
      gst_app_src_push_buffer (GST_APP_SRC (source), buffer), GST_FLOW_OK);
}

void
test_feed_counts (
    TestPipeline *run, const TestFrames *frames, const guint16 *counts)
{
  test_feed_buffer (run, frames, test_frames_new_buffer (frames, counts));
}

void
test_feed_end (TestPipeline *run)
{
  gst_app_src_end_of_stream (GST_APP_SRC (test_pipeline_get (run, "in")));
}

const GstStructure *
test_pipeline_find_message (TestPipeline *run, const gchar *name)
{
  for (guint i = run->messages->len; i-- > 0;) {
    if (gst_message_has_name (run->messages->pdata[i], name))
      return gst_message_get_structure (run->messages->pdata[i]);
  }
  return NULL;
}

guint
test_pipeline_count_warnings (TestPipeline *run)
{
  guint n = 0;

  for (guint i = 0; i < run->messages->len; i++)
    n += GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_WARNING;
  return n;
}
