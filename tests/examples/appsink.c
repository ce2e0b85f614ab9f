/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads frames and their metadata through appsink. It needs no header of ours.
 * Usage: appsink [DEVICE] */

#include <gst/app/gstappsink.h>
#include <gst/video/video.h>

static void
print_frame (GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  GstCustomMeta *meta = gst_buffer_get_custom_meta (buffer, "GstRawSensorMeta");
  const GstStructure *sensor = gst_custom_meta_get_structure (meta);
  gdouble exposure = 0, gain = 0;
  guint64 sequence = 0;
  guint shift = 0;
  GstVideoFrame frame;
  GstVideoInfo info;
  const guint8 *row;

  /* A field that is not known is absent, and its variable stays as it was. */
  gst_structure_get_uint64 (sensor, "sequence", &sequence);
  gst_structure_get_uint (sensor, "shift", &shift);
  gst_structure_get_double (sensor, "exposure-time", &exposure);
  gst_structure_get_double (sensor, "analogue-gain", &gain);

  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample)) ||
      !gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ))
    return;
  row = (const guint8 *) GST_VIDEO_FRAME_PLANE_DATA (&frame, 0) +
      (gsize) GST_VIDEO_FRAME_PLANE_STRIDE (&frame, 0) * (info.height - 2);
  g_print ("frame %" G_GUINT64_FORMAT
           ": %.0f us, gain %.2f, corner %u counts\n",
      sequence, exposure, gain, GST_READ_UINT16_LE (row + 2) >> shift);
  gst_video_frame_unmap (&frame);
}

int
main (int argc, char **argv)
{
  g_autoptr (GstElement) pipeline = NULL, source = NULL, sink = NULL;
  g_autoptr (GstMessage) failure = NULL;
  g_autoptr (GError) error = NULL;
  GstSample *sample;

  gst_init (&argc, &argv);
  pipeline = gst_parse_launch (
      "mira220src name=source num-buffers=10 "
      "! rawunpack ! rawblc ! rawdpc ! video/x-raw,format=GRAY16_LE "
      "! appsink name=sink sync=false",
      &error);
  if (!error) {
    source = gst_bin_get_by_name (GST_BIN (pipeline), "source");
    sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
    g_object_set (source, "device", argc > 1 ? argv[1] : "emulator", NULL);
    gst_element_set_state (pipeline, GST_STATE_PLAYING);

    /* NULL is the end of the stream, which also follows an error. */
    while ((sample = gst_app_sink_pull_sample (GST_APP_SINK (sink)))) {
      print_frame (sample);
      gst_sample_unref (sample);
    }
    failure =
        gst_bus_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_MESSAGE_ERROR);
    if (failure)
      gst_message_parse_error (failure, &error, NULL);
    gst_element_set_state (pipeline, GST_STATE_NULL);
  }
  if (error)
    g_printerr ("%s\n", error->message);
  return error != NULL;
}
