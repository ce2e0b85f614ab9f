/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/mirawire.h"

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/wire/csi2packet.h>

/* The header bits in each parity bit, as an independent receiver has them:
 * github.com/gatecat/CSI2Rx, csi_rx_hdr_ecc.vhd. */
static const gint parity_bits[6][15] = {
  { 0, 1, 2, 4, 5, 7, 10, 11, 13, 16, 20, 21, 22, 23, -1 },
  { 0, 1, 3, 4, 6, 8, 10, 12, 14, 17, 20, 21, 22, 23, -1 },
  { 0, 2, 3, 5, 6, 9, 11, 12, 15, 18, 20, 21, 22, -1 },
  { 1, 2, 3, 7, 8, 9, 13, 14, 15, 19, 20, 21, 23, -1 },
  { 4, 5, 6, 7, 8, 9, 16, 17, 18, 19, 20, 22, 23, -1 },
  { 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, -1 },
};

static guint32
make_header (guint32 bits)
{
  guint32 header = bits;

  for (guint parity = 0; parity < G_N_ELEMENTS (parity_bits); parity++) {
    for (const gint *bit = parity_bits[parity]; *bit >= 0; bit++)
      header ^= (bits >> *bit & 1) << (24 + parity);
  }
  return header;
}

static void
assert_header (guint32 received, guint32 bits, GstRawCsi2HeaderState state)
{
  GstRawCsi2Header header = gst_raw_csi2_read_header ((guint8 *) &received);

  g_assert_cmpint (header.state, ==, state);
  if (state != GST_RAW_CSI2_HEADER_BAD)
    g_assert_cmphex (header.value << 8 | header.channel << 6 | header.type, ==,
        bits);
}

GST_START_TEST (test_ecc_corrects_one_bit_and_detects_two)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint n = 0; n < 200; n++) {
    guint32 bits = n < 24 ? 1u << n : g_rand_int (rand) >> 8;
    guint32 header = make_header (bits), written;

    gst_ams_csi2_write_packet (bits >> 6 & 3, bits & 0x3F, bits >> 8, NULL,
        (guint8 *) &written);
    assert_equals_int_hex (written, header);
    assert_header (header, bits, GST_RAW_CSI2_HEADER_EXACT);
    for (guint a = 0; a < 32; a++) {
      assert_header (header ^ 1u << a, bits, GST_RAW_CSI2_HEADER_CORRECTED);
      for (guint b = 0; b < a; b++)
        assert_header (header ^ 1u << a ^ 1u << b, 0, GST_RAW_CSI2_HEADER_BAD);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_crc_is_sent_low_byte_first)
{
  /* The check value of CRC-16/MCRF4XX is 0x6F91. */
  static const guint8 payload[] = "123456789\x91\x6F";
  guint8 packet[4 + 9 + 2];

  fail_unless (gst_raw_csi2_check_crc (payload, 9));
  fail_if (gst_raw_csi2_check_crc ((const guint8 *) "123456789\x6F\x91", 9));
  gst_ams_csi2_write_packet (0, GST_RAW_CSI2_RAW8, 9, payload, packet);
  fail_unless (memcmp (packet + 4, payload, 11) == 0);
}
GST_END_TEST;

static const struct {
  guint32 first;
  guint32 last;
  guint64 n_pixels;
} statistics[] = {
  { 1000, 2239000, 1600 * 1400 },
  { 1000, 558000, 1600 * 1400 }, /* the sensor skipped pixels */
  { 1000, 306200, 0 }, /* statistics alone */
  { 0, 256 * 256, 256 * 256 }, /* which is 256 in the other order */
};

GST_START_TEST (test_statistics_add_up_in_one_order)
{
  guint32 dark = statistics[__i__ / 2].first, last = statistics[__i__ / 2].last;
  gboolean sent_big = __i__ % 2, big_endian = !sent_big;
  guint8 payload[TEST_STATISTICS_SIZE];
  GstRawWireHistogram histogram;
  guint32 bins[32];

  test_statistics_write (payload, dark, last, sent_big);
  if (dark == 0)
    memset (payload + 140, 0, 4);
  fail_unless (gst_raw_mira220_is_statistics (payload, sizeof (payload)));
  fail_unless (gst_raw_mira220_read_statistics (payload,
      statistics[__i__ / 2].n_pixels, &big_endian, bins, &histogram));
  assert_equals_int (big_endian, sent_big);
  assert_equals_int (histogram.n_bins, 32);
  assert_equals_int (histogram.bins[0], dark);
  assert_equals_int (histogram.bins[31], last);
  assert_equals_int (histogram.clipped_black, dark ? 1 : 0);
  assert_equals_int (histogram.clipped_white, dark ? 2 : 0);
}
GST_END_TEST;

GST_START_TEST (test_statistics_that_do_not_add_up)
{
  guint8 payload[TEST_STATISTICS_SIZE];
  GstRawWireHistogram histogram;
  gboolean big_endian = FALSE;
  guint32 bins[32];

  test_statistics_write (payload, 0x01000001, 5, FALSE);
  fail_if (gst_raw_mira220_read_statistics (payload, 1600 * 1400, &big_endian,
      bins, &histogram));
  fail_if (gst_raw_mira220_is_statistics (payload, sizeof (payload) - 4));
  payload[0] = 0x0A;
  fail_if (gst_raw_mira220_is_statistics (payload, sizeof (payload)));
}
GST_END_TEST;

static Suite *
csi2packet_suite (void)
{
  Suite *suite = suite_create ("csi2packet");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_ecc_corrects_one_bit_and_detects_two);
  tcase_add_test (tc, test_crc_is_sent_low_byte_first);
  tcase_add_loop_test (tc, test_statistics_add_up_in_one_order, 0,
      2 * G_N_ELEMENTS (statistics));
  tcase_add_test (tc, test_statistics_that_do_not_add_up);
  return suite;
}

GST_CHECK_MAIN (csi2packet);
