/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/mirawire.h"
#include "support/samples.h"

#include <gst/rawsensor/wire/csi2packet.h>

static GBytes *
load (const gchar *file)
{
  g_autofree gchar *path = test_samples_path (file);
  gchar *data;
  gsize size;

  fail_unless (g_file_get_contents (path, &data, &size, NULL));
  return g_bytes_new_take (data, size);
}

/* "KIND BYTES = VALUE", in hexadecimal. */
static GByteArray *
read_vector (const gchar *line, guint *expected)
{
  GByteArray *bytes = g_byte_array_new ();
  const gchar *equals = strchr (line, '=');

  fail_unless (equals);
  *expected = g_ascii_strtoull (equals + 1, NULL, 16);
  for (gchar *next = (gchar *) line + 3; next + strspn (next, " ") < equals;)
    g_byte_array_append (bytes, &(guint8){ g_ascii_strtoull (next, &next, 16) },
        1);
  return bytes;
}

/* The decoder's and the emulator's, which share no code. */
GST_START_TEST (test_specification_vectors)
{
  g_autoptr (GBytes) text = load ("csi2-vectors.txt");
  g_auto (GStrv) lines = g_strsplit (g_bytes_get_data (text, NULL), "\n", -1);
  guint n_crcs = 0, n_eccs = 0, expected;

  for (gchar **line = lines; *line; line++) {
    g_autoptr (GByteArray) packet = g_byte_array_new ();
    g_autoptr (GByteArray) bytes = NULL;

    if (g_str_has_prefix (*line, "crc")) {
      bytes = read_vector (*line, &expected);
      test_csi2_add_packet (packet, 0, 0x2A, bytes->len, bytes->data);
      assert_equals_int_hex (packet->data[packet->len - 2] |
              packet->data[packet->len - 1] << 8,
          expected);
      fail_unless (gst_raw_csi2_check_crc (packet->data + 4, bytes->len));
      n_crcs++;
    } else if (g_str_has_prefix (*line, "ecc")) {
      bytes = read_vector (*line, &expected);
      test_csi2_add_packet (packet, bytes->data[0] >> 6, bytes->data[0] & 0x3F,
          bytes->data[1] | bytes->data[2] << 8, NULL);
      assert_equals_int_hex (packet->data[3], expected);
      assert_equals_int_hex (gst_raw_csi2_ecc (bytes->data), expected);
      n_eccs++;
    }
  }
  fail_unless (n_crcs >= 2 && n_eccs >= 1);
}
GST_END_TEST;

GST_START_TEST (test_real_raw10_rows_in_packets)
{
  const gchar *file = "raw10/imx219_1920x1080_bggr10m.raw";
  g_autoptr (GBytes) raw = load (file);
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autoptr (TestPipeline) run = NULL;
  g_autofree guint16 *counts = NULL;
  g_autofree gchar *path = NULL;
  GstRawInfo info;

  test_csi2_add_packet (wire, 0, GST_RAW_CSI2_FRAME_START, 1, NULL);
  for (gsize y = 0; y < 1080; y++)
    test_csi2_add_packet (wire, 0, GST_RAW_CSI2_RAW10, 2400,
        (const guint8 *) g_bytes_get_data (raw, NULL) + y * 2400);
  test_csi2_add_packet (wire, 0, GST_RAW_CSI2_FRAME_END, 1, NULL);
  path = test_file_new ("imx219.csi2", wire->data, wire->len);

  run = test_pipeline_new (
      "filesrc location=\"%s\" ! csi2depay color-filter=bggr ! rawunpack",
      path);
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 1);
  counts = test_sample_get_counts (run->samples->pdata[0], &info);
  assert_equals_int (info.mosaic, GST_RAW_MOSAIC_BGGR);
  assert_equals_int (info.width, 1920);
  test_samples_assert_counts (file, 0, counts,
      (gsize) info.width * info.height);
}
GST_END_TEST;

static Suite *
csi2depay_suite (void)
{
  Suite *suite = suite_create ("csi2depay");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_specification_vectors);
  tcase_add_test (tc, test_real_raw10_rows_in_packets);
  return suite;
}

TEST_SAMPLES_MAIN (csi2depay);
