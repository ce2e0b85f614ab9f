/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What goes into mcapmux comes out of mcapdemux. npm/ checks the format. */

#include "recording.h"

#include <gst/video/video.h>

static const gchar *const compressions[] = { "compression=none",
  "compression=lz4", "compression=zstd" };

static void
assert_plays_back (const gchar *properties, GPtrArray **cameras)
{
  g_autoptr (GByteArray) file = test_record (properties, cameras);

  for (guint i = 0; cameras[i / 2]; i++) {
    g_autoptr (TestPipeline) run = test_play (file, i % 2, i / 2);

    test_assert_same_frames (run->samples, cameras[i / 2]);
    fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
  }
}

static void
add_format (GPtrArray *frames, const gchar *media_type, const gchar *format)
{
  g_autofree gchar *text =
      g_strdup_printf ("%s,format=%s,width=%u,height=%u,framerate=25/1%s",
          media_type, format, 12 + frames->len % 7, 1 + frames->len % 5,
          strstr (media_type, "rgbir") ? ",pattern=IGIGGBGRIGIGGRGB" : "");
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);
  GstVideoInfo video;
  GstRawInfo raw;

  if (gst_raw_info_from_caps (&raw, caps, NULL))
    video.size = gst_raw_info_size (&raw);
  else
    fail_unless (gst_video_info_from_caps (&video, caps), "%s", text);
  test_frames_add (frames, text, video.size, frames->len);
}

/* One recording, whose caps change with every frame. */
GST_START_TEST (test_every_format)
{
  g_autoptr (GstCaps) all = gst_caps_normalize (gst_caps_from_string (
      GST_RAW_UNPACKED_CAPS "; " GST_RAW_PACKED_CAPS "; video/x-raw, format = "
                            "{ RGB, BGR, RGBA, BGRA, RGBA64_LE, UYVY, YUY2 }"));
  g_autoptr (GPtrArray) frames = test_frames_new ();

  for (guint i = 0; i < gst_caps_get_size (all); i++) {
    const GstStructure *s = gst_caps_get_structure (all, i);

    add_format (frames, gst_structure_get_name (s),
        gst_structure_get_string (s, "format"));
  }
  fail_unless (frames->len > 70);
  assert_plays_back (compressions[__i__], (GPtrArray *[]){ frames, NULL });
}
GST_END_TEST;

GST_START_TEST (test_flags_and_missing_facts)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (1, 1);
  GstBuffer *buffer;

  for (guint flag = GST_BUFFER_FLAG_LIVE;
       flag <= GST_VIDEO_BUFFER_FLAG_ONEFIELD; flag <<= 1) {
    buffer =
        test_frames_add (frames, TEST_GRAY, TEST_GRAY_SIZE, frames->len + 1);
    GST_BUFFER_FLAGS (buffer) = flag & ~GST_BUFFER_FLAG_TAG_MEMORY;
    GST_BUFFER_DTS (buffer) = GST_BUFFER_PTS (buffer) - 1;
    GST_BUFFER_OFFSET_END (buffer) = flag;
  }
  buffer = test_frames_add (frames, TEST_GRAY, TEST_GRAY_SIZE, 100);
  GST_BUFFER_PTS (buffer) = GST_BUFFER_DURATION (buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_OFFSET (buffer) = GST_BUFFER_OFFSET_NONE;
  for (GstMeta *meta;
       (meta = gst_buffer_iterate_meta (buffer, &(gpointer){ 0 }));)
    gst_buffer_remove_meta (buffer, meta);
  /* Time that runs backwards. */
  test_frames_add (frames, TEST_GRAY, TEST_GRAY_SIZE, 0);
  assert_plays_back ("", (GPtrArray *[]){ frames, NULL });
}
GST_END_TEST;

GST_START_TEST (test_fields_of_applications)
{
  g_autoptr (GPtrArray) frames = test_frames_new ();
  GstBuffer *buffer = test_frames_add (frames,
      TEST_GRAY
      ",note=(string)\"(a) [b]; \\302\\265\",matrix=<<1.5,2.0>,<3.0,4.0>>,"
      "multiview-flags=(GstVideoMultiviewFlagsSet)0:ffffffff",
      TEST_GRAY_SIZE, 0);
  g_autoptr (GstStructure) pose = gst_structure_from_string (
      "pose,x=(double)0.1,id=(guint64)7,names=(string){a,\"b c\"}", NULL);

  gst_structure_set (gst_custom_meta_get_structure (
                         gst_buffer_get_custom_meta (buffer,
                             GST_RAW_SENSOR_META_NAME)),
      "pose", GST_TYPE_STRUCTURE, pose, "state", GST_TYPE_STATE,
      GST_STATE_PAUSED, NULL);
  assert_plays_back ("", (GPtrArray *[]){ frames, NULL });
}
GST_END_TEST;

GST_START_TEST (test_cameras)
{
  g_autoptr (GPtrArray) early = test_frames_new_gray (0, 20);
  g_autoptr (GPtrArray) late = test_frames_new_gray (40, 5);
  g_autoptr (GPtrArray) slow = test_frames_new ();

  for (guint i = 1; i < 60; i += 17)
    test_frames_add (slow,
        "video/x-bayer,format=rggb10m,width=16,height=2,framerate=0/1", 40, i);
  assert_plays_back (__i__ ? "index=false" : "",
      (GPtrArray *[]){ early, late, slow, NULL });
}
GST_END_TEST;

/* The first camera fills its queue, by time or by bytes, before the second has
 * a frame for its sink to preroll on. */
GST_START_TEST (test_late_camera_blocks_nothing)
{
  g_autoptr (GPtrArray) early = test_frames_new ();
  g_autoptr (GPtrArray) late = test_frames_new_gray (__i__ / 2 ? 9 : 60, 3);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestPipeline) run = NULL;

  for (guint i = 0; __i__ / 2 && i < 8; i++)
    test_frames_add (early,
        "video/x-raw,format=GRAY8,width=2000,height=2000,framerate=25/1",
        4000000, i);
  for (guint i = 0; !(__i__ / 2) && i < 50; i++)
    test_frames_add (early, TEST_GRAY, TEST_GRAY_SIZE, i);
  file = test_record ("compression=lz4", (GPtrArray *[]){ early, late, NULL });
  run = test_player_new (file, __i__ % 2,
      "demux.src_0 ! queue ! fakesink demux.src_1 ! queue");
  test_pipeline_run_ok (run);
  test_assert_same_frames (run->samples, late);
}
GST_END_TEST;

/* Rows at an offset, with padding that the last one lacks. */
GST_START_TEST (test_padded_rows)
{
  g_autoptr (GPtrArray) frames = test_frames_new ();
  GstBuffer *in = test_frames_add (frames, TEST_GRAY, 5 + 7 * 21 + 16, 0);
  g_autoptr (GByteArray) file = NULL;
  g_autoptr (TestPipeline) run = NULL;
  GstBuffer *out;

  gst_buffer_add_video_meta_full (in, 0, GST_VIDEO_FORMAT_GRAY8, 16, 8, 1,
      (gsize[GST_VIDEO_MAX_PLANES]){ 5 }, (gint[GST_VIDEO_MAX_PLANES]){ 21 });
  file = test_record ("", (GPtrArray *[]){ frames, NULL });
  run = test_play (file, TEST_FROM_FILE, 0);
  out = gst_sample_get_buffer (run->samples->pdata[0]);
  fail_unless_equals_int (gst_buffer_get_size (out), TEST_GRAY_SIZE);
  for (guint y = 0; y < 8; y++) {
    guint8 row[16];

    gst_buffer_extract (in, 5 + y * 21, row, sizeof (row));
    fail_unless (gst_buffer_memcmp (out, y * 16, row, sizeof (row)) == 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_recording_again_changes_nothing)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (2, 5);
  g_autoptr (GByteArray) file =
      test_record ("", (GPtrArray *[]){ frames, NULL });
  g_autoptr (TestPipeline) run =
      test_player_new (file, __i__, "! mcapmux compression=zstd ! mcapdemux");

  test_pipeline_run_ok (run);
  test_assert_same_frames (run->samples, frames);
}
GST_END_TEST;

static void
link_to (GstPad *sinkpad, GstPad *srcpad)
{
  fail_unless_equals_int (gst_pad_link (srcpad, sinkpad), GST_PAD_LINK_OK);
}

GST_START_TEST (test_playing_twice)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 5);
  g_autoptr (GByteArray) file =
      test_record ("", (GPtrArray *[]){ frames, NULL });
  g_autoptr (TestPipeline) run = test_player_new (file, __i__, "");
  GstElement *demux = test_pipeline_get (run, "demux");
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (run->sink, "sink");

  gst_sample_unref (test_pipeline_pull (run));
  test_pipeline_stop (run, GST_STATE_READY);
  fail_unless_equals_int (demux->numsrcpads, 0);
  g_signal_connect_swapped (demux, "pad-added", G_CALLBACK (link_to), sinkpad);
  test_pipeline_run_ok (run);
  test_assert_same_frames (run->samples, frames);
}
GST_END_TEST;

GST_START_TEST (test_errors_name_the_cause)
{
  g_autoptr (GPtrArray) frames = test_frames_new_gray (0, 1);
  g_autoptr (GPtrArray) none = test_frames_new ();
  g_autoptr (GByteArray) file =
      test_record ("", (GPtrArray *[]){ frames, NULL });
  g_autoptr (GByteArray) empty =
      test_record ("", (GPtrArray *[]){ none, NULL });

  test_pipeline_assert_error (test_player_new (empty, __i__, ""),
      "no raw image");
  file->data[5] = '1';
  test_pipeline_assert_error (test_player_new (file, __i__, ""),
      "not an MCAP file");
  g_byte_array_set_size (file, 0);
  test_pipeline_assert_error (test_player_new (file, __i__, ""),
      "not an MCAP file");
}
GST_END_TEST;

static Suite *
playback_suite (void)
{
  Suite *suite = suite_create ("mcap-playback");
  TCase *tc = tcase_create ("general");

  gst_raw_meta_register ();
  g_type_ensure (GST_TYPE_VIDEO_MULTIVIEW_FLAGSET);
  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_every_format, 0, G_N_ELEMENTS (compressions));
  tcase_add_test (tc, test_flags_and_missing_facts);
  tcase_add_test (tc, test_fields_of_applications);
  tcase_add_loop_test (tc, test_cameras, 0, 2);
  tcase_add_loop_test (tc, test_late_camera_blocks_nothing, 0, 4);
  tcase_add_test (tc, test_padded_rows);
  tcase_add_loop_test (tc, test_recording_again_changes_nothing, 0, 2);
  tcase_add_loop_test (tc, test_playing_twice, 0, 2);
  tcase_add_loop_test (tc, test_errors_name_the_cause, 0, 2);
  return suite;
}

GST_CHECK_MAIN (playback);
