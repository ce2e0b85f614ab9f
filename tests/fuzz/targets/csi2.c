/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The CSI-2 decoder. Any split of the bytes gives the same frames, and sound
 * frames after any input come out exact. */

#include "wire.h"

#include "emulator/wire/csi2-writer.h"
#include "support/mirawire.h"

#include <gst/rawsensor/wire/csi2.h>
#include <string.h>

#define RECOVERS 0x80

/* A packet with a good ECC and CRC. Its payload goes on with zeros. */
static void
add_packet (GByteArray *wire, FuzzInput *input)
{
  guint id = fuzz_take_byte (input), value = fuzz_take_word (input);
  g_autofree guint8 *payload = NULL;

  if ((id & 0x3F) >= 0x10) {
    gsize size = fuzz_take_byte (input);
    const guint8 *bytes = fuzz_take_bytes (input, &size);

    payload = memcpy (g_malloc0 (value + size + 1), bytes, size);
  }
  test_csi2_add_packet (wire, id >> 6, id & 0x3F, value, payload);
}

static GByteArray *
make_frames (guint n_frames, guint depth, GstAmsCsi2Frame form)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  GByteArray *wire = g_byte_array_new ();

  for (guint i = 0; i < n_frames; i++) {
    g_autofree TestPicture *picture = test_picture_new (rand, 8, 3, depth);

    test_csi2_add_frame (wire, picture, form);
    form.frame_number += form.frame_number > 0;
  }
  return wire;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  static GByteArray *good_frames;
  FuzzInput input = { data, size };
  guint flags = fuzz_take_byte (&input), piece = fuzz_take_byte (&input);
  GstRawCsi2Options options = { flags & RECOVERS ? 0
                                                 : (gint) (flags & 7) % 5 - 1,
    flags >> 3 & 7 };
  g_autoptr (GstRawWireDecoder) decoder = gst_raw_csi2_decoder_new (&options);
  g_autoptr (GByteArray) wire = fuzz_wire_cook (&input, add_packet);

  if (!good_frames)
    good_frames = make_frames (4, 10, (GstAmsCsi2Frame){ .frame_number = 1 });
  /* Thousands of false headers may use up the CRC allowance for a while. */
  if (flags & RECOVERS && wire->len < 4096)
    fuzz_wire_check_recovery (decoder, wire, good_frames, piece);
  else
    fuzz_wire_check (decoder, wire, piece);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  static const guint8 packets[] = { 0,
    7, /* start, line, two rows, statistics */
    FUZZ_STEP_ITEM, 0x00, 1, 0, FUZZ_STEP_ITEM, 0x02, 1, 0, FUZZ_STEP_ITEM,
    0x2B, 5, 0, 2, 9, 9, FUZZ_STEP_ITEM, 0x2B, 5, 0, 0, FUZZ_STEP_ITEM, 0x12,
    144, 0, 13, 0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0, 1, 0, 0, 0, 8,
    FUZZ_STEP_ITEM, 0x01, 1, 0, FUZZ_STEP_REPEAT, 184, 0, 2, 0 };
  static const guint8 bridged[] = { 0, 3, /* padding, sync bytes and no CRCs */
    FUZZ_STEP_BYTES, 38, 0, 0xB8, 0xB8, 0, 1, 0, 0x1A, 0, 0, 0xB8, 0xB8, 0x2B,
    5, 0, 0x2E, 1, 2, 3, 4, 5, 0xFF, 0x2B, 5, 0, 0x2E, 1, 2, 3, 4, 5, 0, 0, 0,
    0, 1, 1, 0, 0x1D, 0, FUZZ_STEP_REPEAT, 38, 0, 4, 0 };
  guint8 statistics[TEST_STATISTICS_SIZE];

  fuzz_add_seed (seeds, packets, sizeof (packets));
  fuzz_add_seed (seeds, bridged, sizeof (bridged));
  test_statistics_write (statistics, 4, 20, TRUE);
  for (guint i = 0; i < 12; i++) {
    g_autoptr (GByteArray) recipe = g_byte_array_new ();
    g_autoptr (GByteArray) wire = make_frames (3, 8 + i % 3 * 2,
        (GstAmsCsi2Frame){ .frame_number = i & 1,
            .line_numbers = i & 2,
            .embedded = i > 8 ? statistics : NULL,
            .embedded_size = sizeof (statistics) });

    g_byte_array_append (recipe, (guint8[]){ i & 4 ? RECOVERS : 0, i }, 2);
    fuzz_recipe_add_bytes (recipe, wire->data, wire->len);
    fuzz_add_seed (seeds, recipe->data, recipe->len);
  }
}
