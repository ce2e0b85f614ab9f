/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "recording.h"

#include <gst/app/gstappsrc.h>

GPtrArray *
test_frames_new (void)
{
  return g_ptr_array_new_with_free_func (
      (GDestroyNotify) gst_mini_object_unref);
}

static void
add_metas (GstBuffer *buffer, guint index)
{
  const guint32 counts[] = { index, 2, 3, G_MAXUINT32 };
  g_autoptr (GstBuffer) bins = gst_buffer_new_memdup (counts, sizeof (counts));
  g_autoptr (GstCaps) wall = gst_caps_from_string ("timestamp/x-unix");
  g_autoptr (GstCaps) ptp = gst_caps_from_string ("timestamp/x-ptp,domain=3");
  GstRawSensorValues sensor = { .known = G_MAXUINT,
    .sensor = "mira220",
    .sequence = G_MAXUINT64 - index,
    .exposure_time = 1000.0 / 3 + index,
    .temperature = -1e-300,
    .strobe = index % 2,
    .serial_number = "\"a, b\"; \\ µ\n" };

  gst_raw_sensor_meta_set (buffer, &sensor);
  gst_structure_set (gst_custom_meta_get_structure (
                         gst_buffer_get_custom_meta (buffer,
                             GST_RAW_SENSOR_META_NAME)),
      "own-int", G_TYPE_INT64, -(gint64) index, "own-ratio", GST_TYPE_FRACTION,
      2, 3, "own-float", G_TYPE_FLOAT, 0.1f, NULL);
  gst_raw_histogram_meta_set (buffer,
      &(GstRawHistogram){ bins, 4, 5, 6, TRUE, 0.1 * index });
  gst_buffer_add_reference_timestamp_meta (buffer, wall,
      1700000000123456789 + index * TEST_PERIOD, 333);
  gst_buffer_add_reference_timestamp_meta (buffer, ptp, index,
      GST_CLOCK_TIME_NONE);
}

GstBuffer *
test_frames_add (GPtrArray *frames, const gchar *caps_text, gsize size,
    guint index)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (index + size);
  g_autoptr (GstCaps) caps = gst_caps_from_string (caps_text);
  guint8 *data = g_malloc (size);
  GstBuffer *buffer;

  for (gsize i = 0; i < size; i++)
    data[i] = i < 4096 ? g_rand_int (rand) : data[i - 4093];
  buffer = gst_buffer_new_wrapped (data, size);
  GST_BUFFER_FLAGS (buffer) = frames->len == 0 ? GST_BUFFER_FLAG_DISCONT : 0;
  GST_BUFFER_PTS (buffer) = index * TEST_PERIOD;
  GST_BUFFER_DURATION (buffer) = TEST_PERIOD;
  GST_BUFFER_OFFSET (buffer) = index;
  add_metas (buffer, index);
  g_ptr_array_add (frames, gst_sample_new (buffer, caps, NULL, NULL));
  gst_buffer_unref (buffer);
  return buffer;
}

GPtrArray *
test_frames_new_gray (guint first, guint n)
{
  GPtrArray *frames = test_frames_new ();

  for (guint i = 0; i < n; i++)
    test_frames_add (frames, TEST_GRAY, TEST_GRAY_SIZE, first + i);
  return frames;
}

TestPipeline *
test_recorder_new (const gchar *properties, GPtrArray **cameras)
{
  g_autoptr (GString) sources = g_string_new (NULL);
  TestPipeline *run;

  for (guint i = 0; cameras[i]; i++)
    g_string_append_printf (sources,
        "appsrc name=in%u format=time max-bytes=0 ! mux.sink_%u ", i, i);
  run = test_pipeline_new ("%s mcapmux name=mux %s", sources->str, properties);
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  for (guint i = 0; cameras[i]; i++) {
    g_autofree gchar *name = g_strdup_printf ("in%u", i);
    GstAppSrc *source = GST_APP_SRC (test_pipeline_get (run, name));

    for (guint k = 0; k < cameras[i]->len; k++)
      gst_app_src_push_sample (source, cameras[i]->pdata[k]);
    gst_app_src_end_of_stream (source);
  }
  return run;
}

GByteArray *
test_recorder_run (TestPipeline *run)
{
  GByteArray *file = g_byte_array_new ();

  test_pipeline_run_ok (run);
  for (guint i = 0; i < run->samples->len; i++) {
    GstBuffer *buffer = gst_sample_get_buffer (run->samples->pdata[i]);
    guint start = file->len;

    g_byte_array_set_size (file, start + gst_buffer_get_size (buffer));
    gst_buffer_extract (buffer, 0, file->data + start, file->len - start);
  }
  return file;
}

GByteArray *
test_record (const gchar *properties, GPtrArray **cameras)
{
  g_autoptr (TestPipeline) run = test_recorder_new (properties, cameras);
  GByteArray *file = test_recorder_run (run);

  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
  return file;
}

TestPipeline *
test_player_new (const GByteArray *file, TestInput input, const gchar *rest)
{
  g_autofree gchar *path = test_file_new ("recording.mcap",
      file->len > 0 ? (gconstpointer) file->data : "", file->len);

  return test_pipeline_new (
      "filesrc location=%s blocksize=%d ! %s mcapdemux name=demux %s", path,
      file->len > 100000 ? 65536 : 37,
      input == TEST_FROM_STREAM ? "queue !" : "", rest);
}

TestPipeline *
test_play (const GByteArray *file, TestInput input, guint camera)
{
  g_autofree gchar *pad = g_strdup_printf ("demux.src_%u", camera);
  TestPipeline *run = test_player_new (file, input, pad);

  test_pipeline_run_ok (run);
  return run;
}

static gchar *
describe_metas (GstBuffer *buffer)
{
  GString *text = g_string_new (NULL);
  gpointer state = NULL;
  GstMeta *meta;

  while ((meta = gst_buffer_iterate_meta_filtered (buffer, &state,
              GST_REFERENCE_TIMESTAMP_META_API_TYPE))) {
    const GstReferenceTimestampMeta *stamp = (gpointer) meta;
    g_autofree gchar *reference = gst_caps_to_string (stamp->reference);

    g_string_append_printf (text,
        "%s %" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT "\n", reference,
        stamp->timestamp, stamp->duration);
  }
  /* The text has each field's type, and all digits of a double. */
  for (guint i = 0; i < 2; i++) {
    GstCustomMeta *custom = gst_buffer_get_custom_meta (buffer,
        i == 0 ? GST_RAW_SENSOR_META_NAME : GST_RAW_HISTOGRAM_META_NAME);
    g_autofree gchar *fields = custom
        ? gst_structure_to_string (gst_custom_meta_get_structure (custom))
        : g_strdup ("none");

    g_string_append (text, fields);
  }
  return g_string_free (text, FALSE);
}

void
test_assert_same_frame (GstSample *got, GstSample *expected,
    guint ignored_flags)
{
  GstBuffer *a = gst_sample_get_buffer (got);
  GstBuffer *b = gst_sample_get_buffer (expected);
  g_autofree gchar *metas_a = describe_metas (a), *metas_b = describe_metas (b);
  GstMapInfo map;

  fail_unless_equals_uint64 (GST_BUFFER_OFFSET (a), GST_BUFFER_OFFSET (b));
  fail_unless_equals_uint64 (GST_BUFFER_OFFSET_END (a),
      GST_BUFFER_OFFSET_END (b));
  fail_unless_equals_uint64 (GST_BUFFER_PTS (a), GST_BUFFER_PTS (b));
  fail_unless_equals_uint64 (GST_BUFFER_DTS (a), GST_BUFFER_DTS (b));
  fail_unless_equals_uint64 (GST_BUFFER_DURATION (a), GST_BUFFER_DURATION (b));
  fail_unless_equals_int (GST_BUFFER_FLAGS (a) & ~ignored_flags,
      GST_BUFFER_FLAGS (b) & ~ignored_flags);
  fail_unless (gst_caps_is_strictly_equal (gst_sample_get_caps (got),
      gst_sample_get_caps (expected)));
  fail_unless_equals_string (metas_a, metas_b);
  fail_unless (gst_buffer_map (b, &map, GST_MAP_READ));
  fail_unless_equals_uint64 (gst_buffer_get_size (a), map.size);
  fail_unless (gst_buffer_memcmp (a, 0, map.data, map.size) == 0);
  gst_buffer_unmap (b, &map);
}

void
test_assert_same_frames (const GPtrArray *got, const GPtrArray *expected)
{
  fail_unless_equals_int (got->len, expected->len);
  for (guint i = 0; i < got->len; i++)
    test_assert_same_frame (got->pdata[i], expected->pdata[i], 0);
}
