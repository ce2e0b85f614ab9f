/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's LVDS decoder. Any split of the bytes gives the same frames,
 * within the size limits. */

#include "naneye.h"

#include <gst/rawsensor/wire/naneyelvds.h>

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  static const gdouble ratios[] = { 0, 1, 4, 5, 4.3, 17.5,
    GST_RAW_NANEYE_LVDS_MAX_OVERSAMPLING };
  FuzzInput input = { data, size };
  gdouble ratio = ratios[fuzz_take_byte (&input) % G_N_ELEMENTS (ratios)];
  guint piece = fuzz_take_byte (&input);
  g_autoptr (GstRawWireDecoder) decoder =
      gst_raw_naneye_lvds_decoder_new (ratio);
  g_autoptr (GByteArray) wire = fuzz_wire_cook (&input, NULL);

  fuzz_wire_check (decoder, wire, piece);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_naneye_seeds (seeds, TEST_LVDS, 1, (guint8[]){ 1, 6 });
  fuzz_add_naneye_seeds (seeds, TEST_LVDS, 1, (guint8[]){ 0, 6 });
  fuzz_add_naneye_seeds (seeds, TEST_LVDS, 4, (guint8[]){ 2, 6 });
  fuzz_add_naneye_seeds (seeds, TEST_LVDS, 5, (guint8[]){ 0, 6 });
}
