/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

#include "correct/listed-repair.h"

#define HEAD "raw-defect-map 1\nsize 8 4\n"

static GstRawDefectMap *
parse (const gchar *text, GError **error)
{
  return gst_raw_defect_map_parse ((const guint8 *) text, strlen (text), error);
}

GST_START_TEST (test_dialects_serialize_alike)
{
  static const gchar *const files[] = {
    HEAD "7 3\n0 0\n7 3",
    ("\uFEFF# "
     "mine\r\nRaw-Defect-Map,1,\r\n\r\nSIZE,8,4\r\nX,Y,\r\n0,0,\r\n7,3, "
     "# hot\r\n"),
    "\"raw-defect-map\";\"1\"\rsize;8;4\r;;\r0;0\r7\t03\r",
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autoptr (GstRawDefectMap) map = parse (files[i], NULL);
    g_autofree gchar *text = NULL;

    fail_unless (map, "file %u", i);
    text =
        gst_raw_defect_map_serialize (map, (const gchar *[]){ "a\nb", NULL });
    fail_unless_equals_string (text,
        "raw-defect-map 1\n# a b\nsize 8 4\nx y\n0 0\n7 3\n");
  }
}
GST_END_TEST

GST_START_TEST (test_lists_of_other_tools)
{
  static const gchar *const files[] = {
    "7 3\n20 0\n",
    "# dcraw\n 7 3 0\n20 0 1700000000 # hot\n",
    "# x y\n7.000000000000000000e+00 3.000000000000000000e+00\n2.0e+01 0.0e+00",
    "sep=,\r\ncolumn,row,value\r\n7.0,3.0,4095.5\r\n20,0,-1\r\n",
    "# hflip=yes\nx;y;note\n7;3;very hot\n20;0;\n",
    "[[ 7  3]\n [20  0]]\n",
    "(7, 3)\n(20, 0)\n",
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autoptr (GstRawDefectMap) map = parse (files[i], NULL);

    fail_unless (map, "file %u", i);
    fail_unless_equals_int (gst_raw_defect_map_count (map), 2);
    fail_unless (gst_raw_defect_map_contains (map, 7, 3));
    fail_unless (gst_raw_defect_map_contains (map, 20, 0));
  }
}
GST_END_TEST

GST_START_TEST (test_errors)
{
  static const gchar *const cases[][2] = {
    { "", "empty" },
    { "raw-defect-map 1", "cut short" },
    { "raw-defect-map", "line 1 (\"raw-defect-map\"): a defect map starts" },
    { "1 2\n3", "line 2" },
    { ",x,y\n0,1,2", "without its index" },
    { "raw-defect-map 2", "only version 1" },
    { "raw-defect-map 1\n1 2", "size WIDTH HEIGHT" },
    { "raw-defect-map 1\nsize 0 4", "1 to 32768" },
    { "raw-defect-map 1\nsize 8 32769", "1 to 32768" },
    { HEAD "3 7", "column first" },
    { HEAD "\n-1 2", "line 4" },
    { HEAD "1", "two whole numbers" },
    { HEAD "1,0;2,0", "two whole numbers" },
    { HEAD "1.5 2", "two whole numbers" },
    { HEAD "4294967297 2", "two whole numbers" },
    { HEAD "y x", "two whole numbers" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (parse (cases[i][0], &error));
    fail_unless (strstr (error->message, cases[i][1]), "%s", error->message);
  }
}
GST_END_TEST

static void
assert_repair (const gchar *defects, GstRawReplacement replacement, guint x,
    guint y, guint expected)
{
  static const guint16 counts[] = { 11, 20, 30, 41, 50, 999, 999, 200, 90, 101,
    110, 120 };
  g_autofree gchar *text =
      g_strconcat ("raw-defect-map 1\nsize 4 3\n", defects, NULL);
  g_autoptr (GstRawListedRepair) repair =
      gst_raw_listed_repair_new (parse (text, NULL));
  GstRawChain *chain = gst_raw_chain_new ();
  g_autoptr (TestImage) image = test_image_new ("GRAY10", 4, 3);
  GstRawFrame frame = { .info = image->info, .data = (guint8 *) image->counts };

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++)
    image->counts[i] = counts[i] << 6;
  gst_raw_chain_begin (chain, &frame);
  fail_unless (
      gst_raw_listed_repair_plan (repair, &frame, replacement, chain, NULL));
  fail_unless (gst_raw_chain_run_to_frame (chain, &frame, NULL));
  gst_raw_chain_free (chain);
  fail_unless_equals_int (TEST_COUNT (image, x, y), expected << 6);
}

GST_START_TEST (test_repair)
{
  /* Past its neighbour: 50 and 200 across, 20 and 101 down. */
  assert_repair ("1 1\n2 1", GST_RAW_REPLACEMENT_MEDIAN, 1, 1, 76);
  assert_repair ("1 1\n2 1", GST_RAW_REPLACEMENT_MEAN, 1, 1, 93);
  assert_repair ("1 1\n2 1", GST_RAW_REPLACEMENT_MIN, 1, 1, 61);
  assert_repair ("1 1\n2 1", GST_RAW_REPLACEMENT_MAX, 1, 1, 125);
  /* A corner, an edge, and a whole column. */
  assert_repair ("0 0", GST_RAW_REPLACEMENT_MEDIAN, 0, 0, 35);
  assert_repair ("1 0\n1 1", GST_RAW_REPLACEMENT_MEDIAN, 1, 0, 30);
  assert_repair ("1 0\n1 1\n1 2", GST_RAW_REPLACEMENT_MIN, 1, 2, 100);
  /* No good pixel in its row or column. */
  assert_repair ("0 0\n1 0\n2 0\n3 0\n0 1\n0 2", GST_RAW_REPLACEMENT_MEAN, 0, 0,
      11);
}
GST_END_TEST

GST_START_TEST (test_limit)
{
  g_autoptr (GstRawDefectMap) map = gst_raw_defect_map_new (1000, 1001, NULL);
  guint added = 0;

  for (guint i = 0; i < 1000 * 1001; i++)
    added += gst_raw_defect_map_add (map, i % 1000, i / 1000);
  fail_unless_equals_int (added, GST_RAW_DEFECT_MAP_MAX_DEFECTS);
  fail_unless (gst_raw_defect_map_add (map, 0, 0));
}
GST_END_TEST

static Suite *
rawdefectmap_suite (void)
{
  Suite *suite = suite_create ("rawdefectmap");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_dialects_serialize_alike);
  tcase_add_test (tcase, test_lists_of_other_tools);
  tcase_add_test (tcase, test_errors);
  tcase_add_test (tcase, test_repair);
  tcase_add_test (tcase, test_limit);
  return suite;
}

GST_CHECK_MAIN (rawdefectmap);
