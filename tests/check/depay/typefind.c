/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/mirawire.h"
#include "support/naneyewire.h"
#include "support/pipeline.h"

#include <gst/base/gsttypefindhelper.h>

#define N_FRAMES 2

typedef enum {
  SEIM,
  HALF_BITS,
  OVERSAMPLED,
  MIRA_LVDS,
  CSI2_RAW8,
  CSI2_RAW12,
  N_FORMS
} Form;

static const gchar *const media_types[N_FORMS] = { "application/x-naneye-seim",
  "application/x-naneye-lvds", "application/x-naneye-lvds",
  "application/x-mira-lvds", "application/x-mipi-csi2",
  "application/x-mipi-csi2" };

static GByteArray *
make_naneye_capture (Form form, const TestPicture *picture, GRand *rand)
{
  g_autoptr (GByteArray) line = g_byte_array_new ();

  for (guint i = 0; i < N_FRAMES; i++)
    test_line_add_frame (line, form == SEIM ? TEST_SEIM : TEST_LVDS,
        picture->counts, TEST_PARTS_ALL);
  return g_bytes_unref_to_array (form == OVERSAMPLED
          ? test_line_sample (line, &(TestSampling){ 5.3, 0.1 }, rand)
          : test_line_pack (line));
}

/* A `flat` of -1 gives a picture of noise. */
static GByteArray *
make_capture (Form form, gint flat, TestPicture **picture)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  guint depth = form == CSI2_RAW8 ? 8 : form == CSI2_RAW12 ? 12 : 10;
  GByteArray *wire;

  *picture = test_picture_new (rand, TEST_NANEYE_SIZE, TEST_NANEYE_SIZE, depth);
  for (guint i = 0; flat >= 0 && i < TEST_NANEYE_PIXELS; i++)
    (*picture)->counts[i] = flat;
  if (form < MIRA_LVDS)
    return make_naneye_capture (form, *picture, rand);

  wire = g_byte_array_new ();
  for (guint i = 0; i < N_FRAMES; i++) {
    if (form == MIRA_LVDS)
      test_lvds_add_frame (wire, *picture, (GstAmsLvdsFrame){ .lanes = 2 });
    else
      test_csi2_add_frame (wire, *picture,
          (GstAmsCsi2Frame){ .frame_number = i + 1 });
  }
  return wire;
}

/* The media type if it is a wire form, else "other". */
static const gchar *
find_type (gconstpointer data, gsize size)
{
  g_autoptr (GstCaps) caps =
      gst_type_find_helper_for_data (NULL, data, size, NULL);

  for (Form form = 0; caps && form < N_FORMS; form++) {
    if (gst_structure_has_name (gst_caps_get_structure (caps, 0),
            media_types[form]))
      return media_types[form];
  }
  return "other";
}

static void
assert_pictures (TestPipeline *run, const TestPicture *picture)
{
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, N_FRAMES);
  for (guint i = 0; i < N_FRAMES; i++) {
    GstRawInfo info;
    g_autofree guint16 *counts =
        test_sample_get_counts (run->samples->pdata[i], &info);

    assert_equals_int (info.width * info.height, TEST_NANEYE_PIXELS);
    fail_unless (memcmp (counts, picture->counts,
                     sizeof (guint16) * TEST_NANEYE_PIXELS) == 0);
  }
}

/* A queue makes the typefinder work on pushed bytes, as from a pipe. */
GST_START_TEST (test_decodebin_gives_the_pixels)
{
  g_autofree TestPicture *picture = NULL;
  g_autoptr (GByteArray) wire = make_capture (__i__ / 2, -1, &picture);
  g_autofree gchar *path = test_file_new ("capture", wire->data, wire->len);
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("filesrc location=\"%s\" ! %s decodebin", path,
          __i__ % 2 ? "queue !" : "");

  assert_pictures (run, picture);
}
GST_END_TEST;

static void
count_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, gint *n_frames)
{
  g_atomic_int_inc (n_frames);
}

/* As gst-play-1.0 does. */
GST_START_TEST (test_playbin_plays_to_the_end)
{
  g_autofree TestPicture *picture = NULL;
  g_autoptr (GByteArray) wire = make_capture (__i__, -1, &picture);
  g_autofree gchar *path = test_file_new ("capture.bin", wire->data, wire->len);
  g_autofree gchar *uri = gst_filename_to_uri (path, NULL);
  g_autoptr (GstElement) playbin =
      gst_object_ref_sink (gst_element_factory_make ("playbin", NULL));
  g_autoptr (GstBus) bus = gst_element_get_bus (playbin);
  GstElement *screen = gst_parse_bin_from_description (
      "capsfilter caps=video/x-raw,format=BGRx ! fakesink name=sink "
      "signal-handoffs=true",
      TRUE, NULL);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (screen), "sink");
  g_autoptr (GstMessage) message = NULL;
  gint n_frames = 0;

  g_signal_connect (sink, "handoff", G_CALLBACK (count_frame), &n_frames);
  g_object_set (playbin, "uri", uri, "video-sink", screen, NULL);
  gst_element_set_state (playbin, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
      GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (playbin, GST_STATE_NULL);
  assert_equals_string (GST_MESSAGE_TYPE_NAME (message), "eos");
  assert_equals_int (n_frames, N_FRAMES);
}
GST_END_TEST;

GST_START_TEST (test_a_capture_may_begin_anywhere)
{
  g_autofree TestPicture *picture = NULL;
  g_autoptr (GByteArray) wire = make_capture (__i__, -1, &picture);
  const guint idle = 600000;
  g_autofree guint8 *late = g_malloc0 (idle + wire->len);

  assert_equals_string (find_type (wire->data + 54321, 40000),
      media_types[__i__]);
  memcpy (late + idle, wire->data, wire->len);
  assert_equals_string (find_type (late, idle + wire->len), media_types[__i__]);
}
GST_END_TEST;

/* Flat pictures repeat bytes that other typefinders look for, such as 0x47. */
GST_START_TEST (test_flat_pictures_are_found)
{
  static const gint levels[] = { 0, 1, 0x47, 0xFF };

  for (guint i = 0; i < G_N_ELEMENTS (levels); i++) {
    g_autofree TestPicture *picture = NULL;
    g_autoptr (GByteArray) wire = make_capture (__i__, levels[i], &picture);

    fail_unless (g_str_equal (find_type (wire->data, wire->len),
                     media_types[__i__]),
        "level %d", levels[i]);
  }
}
GST_END_TEST;

GST_START_TEST (test_other_bytes_are_not_claimed)
{
  static const guint8 fills[] = { 0x00, 0xFF, 0x55, 0xAA, 0x0F, 0x33 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  const gsize size = 1 << 19;
  g_autofree guint8 *data = g_malloc (size);

  for (guint i = 0; i < G_N_ELEMENTS (fills); i++)
    assert_equals_string (find_type (memset (data, fills[i], size), size),
        "other");
  for (gsize i = 0; i < size; i++)
    data[i] = g_rand_int (rand);
  assert_equals_string (find_type (data, size), "other");

  /* Lines of BT.656 video. */
  for (gsize i = 0; i + 1728 <= size; i += 1728) {
    memcpy (data + i, (guint8[]){ 0xFF, 0, 0, 0x9D }, 4);
    memcpy (data + i + 284, (guint8[]){ 0xFF, 0, 0, 0x80 }, 4);
  }
  assert_equals_string (find_type (data, size), "other");
}
GST_END_TEST;

GST_START_TEST (test_a_wrapped_capture_is_its_wrapper)
{
  g_autofree TestPicture *picture = NULL;
  g_autoptr (GByteArray) wire = make_capture (CSI2_RAW12, -1, &picture);

  g_byte_array_prepend (wire, (const guint8 *) "PK\3\4", 4);
  assert_equals_string (find_type (wire->data, wire->len), "other");
}
GST_END_TEST;

typedef struct {
  const guint8 *data;
  gsize size;
  gsize n_peeked;
} CountedFile;

static const guint8 *
peek_and_count (gpointer user_data, gint64 offset, guint size)
{
  CountedFile *file = user_data;

  if ((gsize) offset + size > file->size)
    return NULL;
  file->n_peeked += size;
  return file->data + offset;
}

static void
suggest_nothing (gpointer user_data, guint probability, GstCaps *caps)
{
  fail ("claimed as %s", gst_caps_to_string (caps));
}

static guint64
get_length (gpointer user_data)
{
  return ((CountedFile *) user_data)->size;
}

/* Noise stands for raw H.264, of which GStreamer's own finders read 1 MB. */
GST_START_TEST (test_other_files_are_hardly_read)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  const gsize size = 4 << 20;
  g_autofree guint32 *noise = g_malloc (size);
  CountedFile file = { (const guint8 *) noise, size };
  GstTypeFind find = { peek_and_count, suggest_nothing, &file, get_length };
  GList *features =
      gst_registry_get_feature_list_by_plugin (gst_registry_get (), "rawdepay");

  for (gsize i = 0; i < size / sizeof (*noise); i++)
    noise[i] = g_rand_int (rand);
  for (GList *item = features; item; item = item->next) {
    if (GST_IS_TYPE_FIND_FACTORY (item->data))
      gst_type_find_factory_call_function (item->data, &find);
  }
  gst_plugin_feature_list_free (features);
  fail_unless (file.n_peeked > 0 && file.n_peeked < 300000, "%zu bytes",
      file.n_peeked);
}
GST_END_TEST;

GST_START_TEST (test_a_capture_may_begin_with_noise)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);
  g_autofree TestPicture *picture = NULL;
  g_autoptr (GByteArray) wire = make_capture (__i__, -1, &picture);

  test_wire_splice_bits (wire, 0, 0, 8 * 100000, -1, rand);
  assert_equals_string (find_type (wire->data, wire->len), media_types[__i__]);
}
GST_END_TEST;

GST_START_TEST (test_the_widest_rows_are_found)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);
  g_autofree TestPicture *picture =
      test_picture_new (rand, __i__ ? 8192 : 1436, 12, 12);
  g_autoptr (GByteArray) wire = g_byte_array_new ();

  if (__i__)
    test_csi2_add_frame (wire, picture, (GstAmsCsi2Frame){ 0 });
  else
    test_lvds_add_frame (wire, picture, (GstAmsLvdsFrame){ .lanes = 2 });
  assert_equals_string (find_type (wire->data + 99, wire->len - 99),
      media_types[__i__ ? CSI2_RAW12 : MIRA_LVDS]);
}
GST_END_TEST;

/* Autopluggers choose by rank and sink caps, so no stock stream may match. */
GST_START_TEST (test_only_wire_caps_are_autoplugged)
{
  g_autoptr (GstCaps) wires = gst_caps_new_empty ();
  GList *features = g_list_concat (
      gst_registry_get_feature_list_by_plugin (gst_registry_get (), "rawdepay"),
      gst_registry_get_feature_list_by_plugin (gst_registry_get (), "dng"));
  guint n_ranked = 0;

  for (Form form = 0; form < N_FORMS; form++)
    gst_caps_append (wires, gst_caps_new_empty_simple (media_types[form]));
  for (GList *item = features; item; item = item->next) {
    if (!GST_IS_ELEMENT_FACTORY (item->data) ||
        gst_plugin_feature_get_rank (item->data) == GST_RANK_NONE)
      continue;
    n_ranked++;
    for (const GList *pad =
             gst_element_factory_get_static_pad_templates (item->data);
         pad; pad = pad->next) {
      GstStaticPadTemplate *template = pad->data;
      g_autoptr (GstCaps) caps = gst_static_pad_template_get_caps (template);

      fail_unless (template->direction == GST_PAD_SRC ||
          gst_caps_is_subset (caps, wires));
    }
  }
  gst_plugin_feature_list_free (features);
  assert_equals_int (n_ranked, 4);
}
GST_END_TEST;

static Suite *
typefind_suite (void)
{
  Suite *suite = suite_create ("typefind");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_decodebin_gives_the_pixels, 0, 2 * N_FORMS);
  tcase_add_loop_test (tc, test_playbin_plays_to_the_end, 0, N_FORMS);
  tcase_add_loop_test (tc, test_a_capture_may_begin_anywhere, 0, N_FORMS);
  tcase_add_loop_test (tc, test_flat_pictures_are_found, 0, N_FORMS);
  tcase_add_test (tc, test_other_bytes_are_not_claimed);
  tcase_add_test (tc, test_a_wrapped_capture_is_its_wrapper);
  tcase_add_test (tc, test_other_files_are_hardly_read);
  tcase_add_loop_test (tc, test_a_capture_may_begin_with_noise, 0, N_FORMS);
  tcase_add_loop_test (tc, test_the_widest_rows_are_found, 0, 2);
  tcase_add_test (tc, test_only_wire_caps_are_autoplugged);
  return suite;
}

GST_CHECK_MAIN (typefind);
