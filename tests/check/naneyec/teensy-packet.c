/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sensors/naneyec/teensy-packet.h"
#include "support/teensy.h"

/* Returns each packet's counter and size, as text. */
static gchar *
parse (const GByteArray *wire, GRand *rand)
{
  g_autoptr (GstAmsTeensyParser) parser = gst_ams_teensy_parser_new ();
  GString *found = g_string_new (NULL);
  GstAmsTeensyPacket packet;

  for (gsize at = 0, size; at < wire->len; at += size) {
    guint8 *room = gst_ams_teensy_parser_get_room (parser, &size);
    gsize most = 1u << g_rand_int_range (rand, 0, 20);

    fail_unless (size > 0);
    size = MIN (MIN (size, most), wire->len - at);
    memcpy (room, wire->data + at, size);
    gst_ams_teensy_parser_commit (parser, size);
    while (gst_ams_teensy_parser_pop (parser, &packet))
      g_string_append_printf (found, "%u:%zu ", packet.counter, packet.size);
  }
  return g_string_free (found, FALSE);
}

static void
add_noise_packet (GByteArray *wire, guint8 counter, gsize size, GRand *rand)
{
  g_autofree guint8 *payload = g_malloc (size + 1);

  for (gsize i = 0; i < size; i++)
    payload[i] = g_rand_int (rand);
  test_teensy_add_packet (wire, size > GST_AMS_TEENSY_MAX_TEXT_BYTES ? 0 : 2,
      (guint8[52]){ [12] = counter }, payload, size);
}

GST_START_TEST (finds_every_whole_packet_after_any_damage)
{
  static const gsize sizes[] = { 0, 5, 200, 128000, 209920 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autoptr (GString) expected = g_string_new (NULL);
  g_autofree gchar *found = NULL;

  for (guint i = 0; i < 30; i++) {
    gsize size = i < 29 ? sizes[g_rand_int_range (rand, 0, 5)] : 209920;
    guint damage = i < 29 ? g_rand_int_range (rand, 0, 4) : 3;
    guint at = wire->len + g_rand_int_range (rand, 0, 48 + (gint) size);

    add_noise_packet (wire, i, size, rand);
    if (damage == 0)
      wire->data[at] ^= 1 << g_rand_int_range (rand, 0, 8);
    else if (damage == 1)
      g_byte_array_set_size (wire, at);
    else
      g_string_append_printf (expected, "%u:%zu ", i, size);
  }
  found = parse (wire, rand);
  fail_unless_equals_string (found, expected->str);
}
GST_END_TEST

GST_START_TEST (does_not_wait_for_a_huge_packet)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (GByteArray) wire = g_byte_array_new ();
  g_autofree gchar *found = NULL;

  add_noise_packet (wire, 1, 2000, rand);
  GST_WRITE_UINT32_LE (wire->data + 8, GST_AMS_TEENSY_MAX_IMAGE_BYTES + 1);
  add_noise_packet (wire, 2, 10, rand);
  found = parse (wire, rand);
  fail_unless_equals_string (found, "2:10 ");
}
GST_END_TEST

/* The pixels 0x001, 0x102, 0x2FF and 0x380, between start and stop bits. */
GST_START_TEST (takes_the_top_bits_from_the_fifth_byte)
{
  static const guint8 payload[128000] = { 0x01, 0x02, 0xFF, 0x80, 0xE4 };
  static const guint8 words[] = { 0x55, 0x80, 0x2A, 0x04, 0xDF, 0xEF, 0x00 };
  g_autofree guint8 *seim = g_malloc (GST_AMS_TEENSY_SEIM_BYTES);

  gst_ams_teensy_packet_to_seim (&(GstAmsTeensyPacket){ .payload = payload },
      seim);
  fail_if (memcmp (&seim[4 * 492 + 11], words, sizeof (words)) != 0);
}
GST_END_TEST

static Suite *
teensy_packet_suite (void)
{
  Suite *suite = suite_create ("teensy-packet");
  TCase *cases = tcase_create ("general");

  suite_add_tcase (suite, cases);
  tcase_add_loop_test (cases, finds_every_whole_packet_after_any_damage, 0, 10);
  tcase_add_test (cases, does_not_wait_for_a_huge_packet);
  tcase_add_test (cases, takes_the_top_bits_from_the_fifth_byte);
  return suite;
}

GST_CHECK_MAIN (teensy_packet)
