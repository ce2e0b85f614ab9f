/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No value that is set while playing ends the stream. */

#include "support/image.h"

#include <gst/base/gstbasetransform.h>

#define N_CHANGES 150

static const gchar *const elements[] = { "rawunpack", "rawflatfield", "rawblc",
  "rawdpc", "rawhistogram", "rawdevelop", "rawhistogramoverlay", "rawisp" };

static gchar *files[4];

static void
write_files (void)
{
  g_autoptr (GString) dark =
      g_string_new ("P2\n# gst-raw-calibration 1\n"
                    "# kind=dark\n# bit-depth=8\n# color-filter=mono\n# "
                    "frames=1\n24 40 65535");

  for (guint i = 0; i < 24 * 40; i++)
    g_string_append (dark, " 512");
  files[0] = test_file_new ("dark", dark->str, -1);
  files[1] = test_file_new ("map", "3 4\n", -1);
  files[2] = test_file_new ("wide-map", "300 4\n", -1);
  files[3] = test_file_new ("missing", NULL, 0);
}

static gdouble
pick_number (GRand *rand, gdouble min, gdouble max)
{
  const gdouble choices[] = { min, max, g_rand_double_range (rand, min, max),
    g_rand_double_range (rand, min, MIN (max, min + 60)) };

  return choices[g_rand_int_range (rand, 0, G_N_ELEMENTS (choices))];
}

static void
pick_value (GValue *value, GParamSpec *pspec, GRand *rand)
{
  const gchar *const strings[] = { NULL, "", "RGB", "RGBGGIGIBGRGGIGI", "/",
    "\xFF", files[0], files[1], files[2], files[3] };

  g_value_init (value, pspec->value_type);
  if (G_IS_PARAM_SPEC_BOOLEAN (pspec)) {
    g_value_set_boolean (value, g_rand_boolean (rand));
  } else if (G_IS_PARAM_SPEC_INT (pspec)) {
    g_value_set_int (value,
        pick_number (rand, G_PARAM_SPEC_INT (pspec)->minimum,
            G_PARAM_SPEC_INT (pspec)->maximum));
  } else if (G_IS_PARAM_SPEC_UINT (pspec)) {
    g_value_set_uint (value,
        pick_number (rand, G_PARAM_SPEC_UINT (pspec)->minimum,
            G_PARAM_SPEC_UINT (pspec)->maximum));
  } else if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    g_value_set_double (value,
        pick_number (rand, G_PARAM_SPEC_DOUBLE (pspec)->minimum,
            G_PARAM_SPEC_DOUBLE (pspec)->maximum));
  } else if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    const GEnumClass *klass = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    g_value_set_enum (value,
        klass->values[g_rand_int_range (rand, 0, klass->n_values)].value);
  } else if (G_IS_PARAM_SPEC_FLAGS (pspec)) {
    g_value_set_flags (value,
        g_rand_int (rand) & G_PARAM_SPEC_FLAGS (pspec)->flags_class->mask);
  } else if (G_IS_PARAM_SPEC_STRING (pspec)) {
    g_value_set_string (value,
        strings[g_rand_int_range (rand, 0, G_N_ELEMENTS (strings))]);
  } else {
    fail_unless (GST_IS_PARAM_SPEC_ARRAY_LIST (pspec), "%s", pspec->name);
  }
}

static void
fill_array (GValue *array, GParamSpec *pspec, GRand *rand)
{
  for (gint n = g_rand_int_range (rand, 0, 11); n > 0; n--) {
    GValue item = G_VALUE_INIT;

    pick_value (&item, GST_PARAM_SPEC_ARRAY_LIST (pspec)->element_spec, rand);
    gst_value_array_append_and_take_value (array, &item);
  }
}

static GParamSpec *
pick_property (GObject *object, GRand *rand)
{
  guint n;
  g_autofree GParamSpec **all =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (object), &n);
  GParamSpec *pspec;

  do
    pspec = all[g_rand_int_range (rand, 0, n)];
  while (!(pspec->flags & G_PARAM_WRITABLE) ||
      g_type_is_a (GST_TYPE_BASE_TRANSFORM, pspec->owner_type));
  return pspec;
}

static GObject *
pick_object (GstElement *element, GRand *rand)
{
  GObject *child = GST_IS_CHILD_PROXY (element)
      ? gst_child_proxy_get_child_by_index (GST_CHILD_PROXY (element),
            g_rand_int_range (rand, 0, 6))
      : NULL;

  return child ? child : g_object_ref (G_OBJECT (element));
}

static gchar *
value_to_text (const GValue *value)
{
  if (G_VALUE_HOLDS_STRING (value))
    return g_strconcat ("=", g_value_get_string (value), NULL);
  return gst_value_serialize (value);
}

static gchar *
read_back (GObject *object, GParamSpec *pspec)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (object, pspec->name, &value);
  return value_to_text (&value);
}

/* Empties the bus. */
static gboolean
was_refused (GstElement *element)
{
  gboolean refused = FALSE;
  GstMessage *message;

  while ((message = gst_bus_pop_filtered (GST_ELEMENT_BUS (element),
              GST_MESSAGE_WARNING | GST_MESSAGE_ERROR))) {
    g_autoptr (GError) error = NULL;

    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      gst_message_parse_error (message, &error, NULL);
      ck_abort_msg ("%s", error->message);
    }
    gst_message_parse_warning (message, &error, NULL);
    refused |= strstr (error->message, "keeps its last value") != NULL;
    gst_message_unref (message);
  }
  return refused;
}

static void
change_property (GstElement *element, GRand *rand)
{
  g_autoptr (GObject) object = pick_object (element, rand);
  GParamSpec *pspec = pick_property (object, rand);
  g_autofree gchar *before = read_back (object, pspec), *after = NULL,
                   *wanted = NULL;
  g_auto (GValue) value = G_VALUE_INIT;

  pick_value (&value, pspec, rand);
  if (GST_VALUE_HOLDS_ARRAY (&value))
    fill_array (&value, pspec, rand);
  wanted = value_to_text (&value);
  g_object_set_property (object, pspec->name, &value);
  after = read_back (object, pspec);
  fail_unless (g_str_equal (after, was_refused (element) ? before : wanted),
      "%s was %s, was set to %s, and is %s", pspec->name, before, wanted,
      after);
}

GST_START_TEST (test_random_values)
{
  static const gchar *const formats[] = { "GRAY8", "grbg12le", "rgbir10le" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  guint n_formats =
      strstr (elements[__i__], "overlay") ? 1 : G_N_ELEMENTS (formats);
  guint n_changes =
      N_CHANGES * (g_str_equal (elements[__i__], "rawisp") ? 4 : 1);

  write_files ();
  for (guint i = 0; i < n_formats; i++) {
    g_autoptr (TestImage) image = test_image_new (formats[i], 24, 40);
    g_autoptr (GstHarness) filter =
        test_filter_new (image, "%s", elements[__i__]);

    test_filter_watch (filter);
    test_image_fill (image, 100);
    for (guint n = 0; n < n_changes; n++) {
      GstFlowReturn flow =
          gst_harness_push (filter, test_image_to_buffer (image));

      fail_if (was_refused (filter->element));
      fail_unless_equals_int (flow, GST_FLOW_OK);
      gst_buffer_unref (gst_harness_pull (filter));
      change_property (filter->element, rand);
    }
    gst_bus_set_flushing (GST_ELEMENT_BUS (filter->element), TRUE);
  }
  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    g_free (files[i]);
}
GST_END_TEST

/* Also when the value comes before the first frame. */
GST_START_TEST (test_last_good_value_goes_on_working)
{
  static const gchar *const wrong[][2] = { { "blc", "levels=<1,2>" },
    { "blc", "levels=<300>" }, { "flatfield", "dark=/no/such.pgm" },
    { "dpc", "defect-map=/no/such.txt" }, { "histogram", "region-x=8" },
    { "histogram", "channel=red" }, { "develop", "color-matrix=<1.0,0.0>" } };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (wrong); i++) {
    g_autoptr (TestImage) image = test_image_new ("GRAY8", 8, 8);
    g_autoptr (GstHarness) filter =
        test_filter_new (image, "rawisp blc::levels=<10> develop::gamma=1");
    g_autoptr (GObject) child =
        gst_child_proxy_get_child_by_name (GST_CHILD_PROXY (filter->element),
            wrong[i / 2][0]);
    g_auto (GStrv) pair = g_strsplit (wrong[i / 2][1], "=", 2);
    g_autoptr (GstHarness) untouched =
        test_filter_new (image, "rawisp blc::levels=<10> develop::gamma=1");
    g_autoptr (GstSample) out = NULL, expected = NULL;

    test_filter_watch (filter);
    test_image_fill (image, 100);
    if (i % 2)
      gst_sample_unref (test_filter_run (filter, image));
    gst_util_set_object_arg (child, pair[0], pair[1]);
    out = test_filter_run (filter, image);
    expected = test_filter_run (untouched, image);
    g_clear_pointer (&image->counts, g_free);
    image->counts = test_sample_get_counts (expected, &image->info);
    test_sample_assert_image (out, image);
    test_filter_assert_message (filter, GST_MESSAGE_WARNING,
        "keeps its last value");
  }
}
GST_END_TEST

GST_START_TEST (test_frames_that_change_under_the_values)
{
  static const gchar *const formats[] = { "rgbir12le", "GRAY8", "grbg" };
  g_autoptr (TestImage) any = test_image_new ("GRAY8", 1, 1);
  g_autoptr (GstHarness) filter = test_filter_new (any,
      "rawisp histogram::region-x=20 histogram::region-y=20 blc::black-rows=20 "
      "develop::rgbir-output=infrared develop::black-level=300");
  g_autoptr (GstSample) out = NULL;

  test_filter_watch (filter);
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (TestImage) image = test_image_new (formats[i], 32 >> i, 32 >> i);

    if (i == 2)
      gst_child_proxy_set (GST_CHILD_PROXY (filter->element),
          "histogram::region-x", 0, "histogram::region-y", 0, NULL);
    gst_harness_set_src_caps (filter, gst_raw_info_to_caps (&image->info));
    g_clear_pointer (&out, gst_sample_unref);
    out = test_filter_run (filter, image);
    fail_unless_equals_int (!gst_buffer_get_custom_meta (gst_sample_get_buffer (
                                                             out),
                                GST_RAW_HISTOGRAM_META_NAME),
        i == 1);
  }
  test_filter_assert_message (filter, GST_MESSAGE_WARNING,
      "frames have changed");
}
GST_END_TEST

static Suite *
tuning_suite (void)
{
  Suite *suite = suite_create ("tuning");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_random_values, 0, G_N_ELEMENTS (elements));
  tcase_add_test (tcase, test_last_good_value_goes_on_working);
  tcase_add_test (tcase, test_frames_that_change_under_the_values);
  return suite;
}

GST_CHECK_MAIN (tuning);
