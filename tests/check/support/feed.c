/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "feed.h"
#include "image.h"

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
  const TestImage picture = { test_frames_get_info (frames),
    (guint16 *) counts };
  GstBuffer *buffer = test_image_to_buffer (&picture);
  GstRawSensorValues sensor = frames->sensor;

  if (frames->depth) {
    GST_RAW_SENSOR_SET (&sensor, BIT_DEPTH, bit_depth, picture.info.depth);
    GST_RAW_SENSOR_SET (&sensor, SHIFT, shift, picture.info.shift);
  }
  if (sensor.known)
    gst_raw_sensor_meta_set (buffer, &sensor);
  return buffer;
}

void
test_feed_buffer (TestPipeline *run, const TestFrames *frames,
    GstBuffer *buffer)
{
  GstElement *source = test_pipeline_get (run, "in");
  guint n = GPOINTER_TO_UINT (g_object_get_data (G_OBJECT (source), "n-fed"));
  GstRawInfo info = test_frames_get_info (frames);
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (&info);

  g_object_set_data (G_OBJECT (source), "n-fed", GUINT_TO_POINTER (n + 1));
  GST_BUFFER_DURATION (buffer) = GST_SECOND / FRAME_RATE;
  GST_BUFFER_PTS (buffer) = n * GST_BUFFER_DURATION (buffer);
  gst_app_src_set_caps (GST_APP_SRC (source), caps);
  fail_unless_equals_int (gst_app_src_push_buffer (GST_APP_SRC (source),
                              buffer),
      GST_FLOW_OK);
}

void
test_feed_counts (TestPipeline *run, const TestFrames *frames,
    const guint16 *counts)
{
  test_feed_buffer (run, frames, test_frames_new_buffer (frames, counts));
}

void
test_feed_end (TestPipeline *run)
{
  gst_app_src_end_of_stream (GST_APP_SRC (test_pipeline_get (run, "in")));
}
