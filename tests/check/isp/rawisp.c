/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

#include <gst/video/video.h>
#include <sys/mman.h>

static const gchar *const formats[] = { "GRAY8", "GRAY10", "GRAY16_LE",
  "GRAY10m", "GRAY12m", "GRAY12p", "grbg", "bggr10le", "rggb12m", "gbrg10p",
  "grbg16le", "rgbir", "rgbir12le", "rgbir10m" };

#define PICK(rand, ...) \
  ((const gchar *[]){ __VA_ARGS__ }[g_rand_int_range (rand, 0, \
      sizeof ((const gchar *[]){ __VA_ARGS__ }) / sizeof (gchar *))])

/* Stripes, row noise and pixel noise, with defects. */
static void
draw (TestImage *image, GRand *rand)
{
  gint full_scale = gst_raw_info_full_scale (&image->info);

  for (guint y = 0; y < image->info.height; y++) {
    gint row = g_rand_int_range (rand, 0, full_scale / 64);

    for (guint x = 0; x < image->info.width; x++)
      TEST_COUNT (image, x, y) = g_rand_int_range (rand, 0, 40) == 0
          ? g_rand_int_range (rand, 0, full_scale + 1)
          : full_scale / (3 + (gint) x / 16 % 2) + row +
              g_rand_int_range (rand, 0, full_scale / 32);
  }
}

static gchar *
make_calibration (const TestImage *image, const gchar *kind, GRand *rand)
{
  static const gchar *const mosaics[] = { "mono", "bggr", "gbrg", "grbg",
    "rggb", GST_RAW_DEFAULT_TILE };
  const GstRawInfo *info = &image->info;
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text,
      "P2\n# gst-raw-calibration 1\n# kind=%s\n# bit-depth=%u\n"
      "# color-filter=%s\n# frames=1\n%u %u 65535\n",
      kind, info->depth, mosaics[info->mosaic], info->width, info->height);
  for (guint i = 0; i < info->width * info->height; i++)
    g_string_append_printf (text, "%d\n",
        (*kind == 'f' ? 30000 : 0) + g_rand_int_range (rand, 0, 4000));
  return test_file_new (kind, text->str, -1);
}

/* Single pixels, and part of a column. */
static gchar *
make_map (const GstRawInfo *info, GRand *rand)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < 20; i++)
    g_string_append_printf (text, "%d %d\n%u %u\n",
        g_rand_int_range (rand, 0, info->width),
        g_rand_int_range (rand, 0, info->height), info->width / 2,
        (i + 9) % info->height);
  return test_file_new ("map", text->str, -1);
}

static gchar *
make_properties (const gchar *stage, const TestImage *image, GRand *rand)
{
  if (g_str_equal (stage, "flatfield")) {
    g_autofree gchar *dark = make_calibration (image, "dark", rand);
    g_autofree gchar *flat = make_calibration (image, "flat", rand);

    return g_strdup_printf ("dark=\"%s\" flat=\"%s\" row-noise=%d",
        PICK (rand, dark, ""), PICK (rand, flat, ""), g_rand_boolean (rand));
  }
  if (g_str_equal (stage, "dpc")) {
    g_autofree gchar *map = make_map (&image->info, rand);

    return g_strdup_printf ("defect-map=\"%s\" %s", PICK (rand, map, ""),
        PICK (rand, "mode=2d", "mode=1d", "limit-high=5 replacement=min",
            "limit-low=0 limit-high=0 limit-high-mode=1"));
  }
  if (g_str_equal (stage, "blc"))
    return g_strdup (PICK (rand, "level=-1", "level=9", "level=20 rescale=true",
        "levels=<4,5,6,7> target=3", "black-rows=1"));
  if (g_str_equal (stage, "histogram"))
    return g_strdup_printf ("%s region-y=%d region-height=%d",
        PICK (rand, "bins=32", "bins=1000", "bins=7 skip-pairs=2"),
        g_rand_int_range (rand, 0, image->info.height / 2 + 1),
        g_rand_int_range (rand, 0, 2) * 40);
  return g_strdup (PICK (rand, "awb-enable=true", "awb-enable=false",
      "method=bilinear", "auto-levels=true", "gamma=1"));
}

/* The same work as one element and as several. */
static void
describe (GString *one, GString *several, const TestImage *image, GRand *rand)
{
  static const gchar *const stages[] = { "flatfield", "blc", "dpc", "histogram",
    "develop" };
  g_autoptr (GString) flags = g_string_new ("0");

  g_string_printf (one, "rawisp n-threads=%d", g_rand_int_range (rand, 1, 6));
  g_string_assign (several, "rawunpack");
  for (guint i = 0; i < G_N_ELEMENTS (stages); i++) {
    g_autofree gchar *text = make_properties (stages[i], image, rand);
    g_auto (GStrv) properties = g_strsplit (text, " ", 0);

    for (gchar **property = properties; *property; property++)
      g_string_append_printf (one, " %s::%s", stages[i], *property);
    if (g_rand_int_range (rand, 0, 3) == 0)
      continue;
    g_string_append_printf (flags, "+%s", stages[i]);
    g_string_append_printf (several, " ! raw%s %s", stages[i], text);
  }
  g_string_append_printf (one, " stages=%s", flags->str);
  if (strstr (flags->str, "develop")) {
    const gchar *caps =
        PICK (rand, " ! identity", " ! capsfilter caps=video/x-raw,format=RGB",
            " ! capsfilter caps=video/x-raw,format=NV12");

    g_string_append (one, caps);
    g_string_append (several, caps);
  }
}

static GstBuffer *
make_buffer (const TestImage *image, gboolean has_black)
{
  GstBuffer *buffer = test_image_to_buffer (image);
  GstRawSensorValues sensor;

  gst_raw_sensor_meta_get (buffer, &sensor);
  GST_RAW_SENSOR_SET (&sensor, BLACK_LEVEL, black_level, 12);
  GST_RAW_SENSOR_SET (&sensor, SEQUENCE, sequence, 7);
  if (has_black)
    gst_raw_sensor_meta_set (buffer, &sensor);
  return buffer;
}

/* Without the padding of its rows. */
static GByteArray *
get_pixels (GstSample *sample)
{
  GByteArray *pixels = g_byte_array_new ();
  GstCaps *caps = gst_sample_get_caps (sample);
  GstVideoFrame frame;
  GstVideoInfo video;
  GstRawInfo info;

  if (gst_raw_info_from_caps (&info, caps, NULL)) {
    g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

    return g_byte_array_append (pixels, (guint8 *) counts,
        info.width * info.height * 2);
  }
  fail_unless (gst_video_info_from_caps (&video, caps));
  fail_unless (gst_video_frame_map (&frame, &video,
      gst_sample_get_buffer (sample), GST_MAP_READ));
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&frame); i++) {
    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (&frame, i); y++)
      g_byte_array_append (pixels,
          (guint8 *) frame.data[i] + (gssize) y * frame.info.stride[i],
          GST_VIDEO_FRAME_COMP_WIDTH (&frame, i) *
              GST_VIDEO_FRAME_COMP_PSTRIDE (&frame, i));
  }
  gst_video_frame_unmap (&frame);
  return pixels;
}

static gchar *
describe_sample (GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  g_autoptr (GByteArray) pixels = get_pixels (sample);
  g_autofree gchar *hash =
      g_compute_checksum_for_data (G_CHECKSUM_MD5, pixels->data, pixels->len);
  g_autoptr (GstStructure) s = gst_structure_copy (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0));
  GstRawSensorValues sensor;
  GstRawHistogram histogram;

  gst_raw_sensor_meta_get (buffer, &sensor);
  gst_raw_sensor_values_to_structure (&sensor, s);
  gst_structure_set (s, "pixels", G_TYPE_STRING, hash, NULL);
  if (gst_raw_histogram_meta_get (buffer, &histogram))
    gst_structure_set (s, "mean", G_TYPE_DOUBLE, histogram.mean, "black",
        G_TYPE_UINT, histogram.clipped_black, "white", G_TYPE_UINT,
        histogram.clipped_white, "bins", GST_TYPE_BUFFER, histogram.bins, NULL);
  return gst_structure_to_string (s);
}

/* The build runs this at each CPU level. */
GST_START_TEST (test_equals_the_separate_elements)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (GString) one = g_string_new (NULL), several = g_string_new (NULL);

  for (guint i = 0; i < 10 * G_N_ELEMENTS (formats); i++) {
    guint width = g_rand_int_range (rand, 1, i % 5 ? 140 : 10);
    guint height = g_rand_int_range (rand, 1, i % 3 ? 100 : 10);
    g_autoptr (TestImage) image =
        test_image_new (formats[i % G_N_ELEMENTS (formats)], width, height);
    gboolean has_black = g_rand_boolean (rand);
    g_autoptr (GstHarness) isp = NULL, chain = NULL;

    image->info.stride += g_rand_int_range (rand, 0, 2) * 6;
    describe (one, several, image, rand);
    isp = test_filter_new (image, "%s", one->str);
    chain = test_filter_new (image, "%s", several->str);
    for (guint frame = 0; frame < 2; frame++) {
      g_autoptr (GstSample) a = NULL, b = NULL;
      g_autofree gchar *got = NULL, *expected = NULL;

      draw (image, rand);
      a = test_filter_push (isp, make_buffer (image, has_black));
      b = test_filter_push (chain, make_buffer (image, has_black));
      got = describe_sample (a);
      expected = describe_sample (b);
      fail_unless (g_str_equal (got, expected),
          "case %u, %s: %.300s, not %.300s", i, one->str, got, expected);
    }
  }
}
GST_END_TEST

/* It claims to be writable, and a write would crash. */
static GstBuffer *
new_protected_buffer (const TestImage *image, GstMemoryFlags flags)
{
  g_autoptr (GstBuffer) pixels = test_image_to_buffer (image);
  gsize size = gst_buffer_get_size (pixels);
  gpointer memory = mmap (NULL, size, PROT_READ | PROT_WRITE,
      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  gst_buffer_extract (pixels, 0, memory, size);
  fail_if (mprotect (memory, size, PROT_READ));
  return gst_buffer_new_wrapped_full (flags, memory, size, 0, size, NULL, NULL);
}

GST_START_TEST (test_never_writes_to_camera_memory)
{
  static const gchar *const filters[] = { "rawisp stages=blc+dpc blc::level=10",
    "rawblc level=10", "rawblc level=10 ! rawdpc", "rawdpc ! rawblc level=10",
    "rawflatfield row-noise=true ! rawblc level=10" };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (filters); i++) {
    g_autoptr (TestImage) image =
        test_image_new (i % 2 ? "GRAY8" : "rggb12le", 64, 16);
    g_autoptr (GstHarness) filter =
        test_filter_new (image, "%s", filters[i / 2]);
    g_autoptr (GstSample) out = NULL;

    test_image_fill (image, 100);
    out = test_filter_push (filter,
        new_protected_buffer (image,
            i < 2 ? 0 : GST_MEMORY_FLAG_PHYSICALLY_CONTIGUOUS));
    test_image_fill (image, 90);
    test_sample_assert_image (out, image);
  }
}
GST_END_TEST

GST_START_TEST (test_idle_stages_are_free_and_silent)
{
  g_autoptr (TestImage) image = test_image_new ("rggb12le", 8, 8);
  g_autoptr (GstHarness) filter = test_filter_new (image,
      "rawisp stages=flatfield+blc+dpc dpc::limit-low=0 dpc::limit-high=0 "
      "dpc::limit-high-mode=1");
  g_autoptr (GstBuffer) in = test_image_to_buffer (image);
  g_autoptr (GstSample) out = NULL;

  test_filter_watch (filter);
  out = test_filter_push (filter, gst_buffer_ref (in));
  fail_unless (gst_sample_get_buffer (out) == in);
  fail_if (gst_bus_have_pending (GST_ELEMENT_BUS (filter->element)));
  gst_bus_set_flushing (GST_ELEMENT_BUS (filter->element), TRUE);
}
GST_END_TEST

static GstPadProbeReturn
offer_pool (GstPad *pad, GstPadProbeInfo *info, gpointer pool)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_pool (query, pool, 0, 0, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

GST_START_TEST (test_writes_into_the_offered_pool)
{
  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestImage) image =
        test_image_new (i ? "GRAY12m" : "rggb12m", 8, 8);
    g_autoptr (GstBufferPool) pool = gst_video_buffer_pool_new ();
    g_autoptr (GstHarness) filter =
        test_filter_new (image, i ? "rawisp stages=dpc" : "rawisp");
    g_autoptr (GstSample) out = NULL;

    gst_pad_add_probe (filter->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        offer_pool, pool, NULL);
    gst_harness_push_upstream_event (filter, gst_event_new_reconfigure ());
    out = test_filter_run (filter, image);
    fail_unless (gst_sample_get_buffer (out)->pool == pool);
  }
}
GST_END_TEST

GST_START_TEST (test_neutral_filters_forward_the_allocation_query)
{
  g_autoptr (TestImage) image = test_image_new ("GRAY8", 8, 8);
  g_autoptr (GstBufferPool) pool = gst_video_buffer_pool_new (), got = NULL;
  g_autoptr (GstHarness) filter = test_filter_new (image,
      "rawunpack ! rawflatfield ! rawblc level=0 ! rawdpc ! rawhistogram");
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (&image->info);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);

  gst_pad_add_probe (filter->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
      offer_pool, pool, NULL);
  fail_unless (gst_pad_peer_query (filter->srcpad, query));
  fail_unless_equals_int (gst_query_get_n_allocation_pools (query), 1);
  gst_query_parse_nth_allocation_pool (query, 0, &got, NULL, NULL, NULL);
  fail_unless (got == pool);
}
GST_END_TEST

GST_START_TEST (test_drops_late_frames)
{
  g_autoptr (TestImage) image = test_image_new ("GRAY12m", 8, 8);
  g_autoptr (GstHarness) filter = test_filter_new (image, "rawisp");

  gst_harness_push_upstream_event (filter,
      gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND,
          GST_SECOND / 2));
  for (guint i = 0; i < 4; i++) {
    GstBuffer *buffer = test_image_to_buffer (image);

    GST_BUFFER_PTS (buffer) = i * GST_SECOND;
    fail_unless_equals_int (gst_harness_push (filter, buffer), GST_FLOW_OK);
  }
  fail_unless_equals_int (gst_harness_buffers_received (filter), 2);
}
GST_END_TEST

static void
assert_media_type (GstHarness *filter, const TestImage *image,
    const gchar *type)
{
  g_autoptr (GstSample) out = test_filter_run (filter, image);

  fail_unless_equals_string (gst_structure_get_name (
                                 gst_caps_get_structure (gst_sample_get_caps (
                                                             out),
                                     0)),
      type);
}

GST_START_TEST (test_develop_switches_while_playing)
{
  g_autoptr (TestImage) image = test_image_new ("rggb12m", 8, 8);
  g_autoptr (GstHarness) filter = test_filter_new (image, "rawisp");

  test_filter_watch (filter);
  assert_media_type (filter, image, "video/x-raw");
  gst_util_set_object_arg (G_OBJECT (filter->element), "stages", "dpc");
  assert_media_type (filter, image, "video/x-bayer");
  gst_harness_set_sink_caps_str (filter, "video/x-bayer");
  gst_util_set_object_arg (G_OBJECT (filter->element), "stages", "develop");
  assert_media_type (filter, image, "video/x-bayer");
  test_filter_assert_message (filter, GST_MESSAGE_WARNING, "stages keeps");
}
GST_END_TEST

GST_START_TEST (test_presets_hold_the_children)
{
  g_autoptr (GstElement) saved = gst_object_ref_sink (gst_parse_launch (
      "rawisp stages=dpc blc::level=64 dpc::defect-map=\"a b.txt\"", NULL));
  g_autoptr (GstElement) loaded =
      gst_object_ref_sink (gst_element_factory_make ("rawisp", NULL));
  g_autofree gchar *map = NULL;
  gint level;

  test_mend_parsed (saved);
  fail_unless (gst_preset_save_preset (GST_PRESET (saved), "test"));
  fail_unless (gst_preset_load_preset (GST_PRESET (loaded), "test"));
  gst_child_proxy_get (GST_CHILD_PROXY (loaded), "blc::level", &level,
      "dpc::defect-map", &map, NULL);
  fail_unless_equals_int (level, 64);
  fail_unless_equals_string (map, "a b.txt");
  fail_unless (gst_preset_delete_preset (GST_PRESET (saved), "test"));
}
GST_END_TEST

GST_START_TEST (test_follows_any_source)
{
  static const gchar *const sources[] = { "mira220src device=emulator",
    "mira220src device=emulator:variant=rgb color-filter=grbg",
    "naneyecsrc device=emulator" };

  for (guint i = 0; i < G_N_ELEMENTS (sources); i++) {
    g_autoptr (TestPipeline) run = test_pipeline_new (
        "%s num-buffers=2 ! rawisp ! video/x-raw,format=I420", sources[i]);

    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, 2);
    fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
  }
}
GST_END_TEST

static Suite *
rawisp_suite (void)
{
  Suite *suite = suite_create ("rawisp");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_set_timeout (tcase, 300);
  tcase_add_test (tcase, test_equals_the_separate_elements);
  if (g_getenv ("GST_RAW_CPU"))
    return suite;
  tcase_add_test (tcase, test_never_writes_to_camera_memory);
  tcase_add_test (tcase, test_idle_stages_are_free_and_silent);
  tcase_add_test (tcase, test_writes_into_the_offered_pool);
  tcase_add_test (tcase, test_neutral_filters_forward_the_allocation_query);
  tcase_add_test (tcase, test_drops_late_frames);
  tcase_add_test (tcase, test_develop_switches_while_playing);
  tcase_add_test (tcase, test_presets_hold_the_children);
  tcase_add_test (tcase, test_follows_any_source);
  return suite;
}

GST_CHECK_MAIN (rawisp);
