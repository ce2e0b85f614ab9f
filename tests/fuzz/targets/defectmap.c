/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Defect maps. What parses can be written and read again, and a repair leaves a
 * flat frame flat. */

#include "fuzz.h"

#include "correct/listed-repair.h"
#include <string.h>

/* Repairs a flat frame, which must stay flat. Takes the map. */
static void
repair (GstRawDefectMap *map, guint choice)
{
  g_autoptr (GstRawListedRepair) listed = gst_raw_listed_repair_new (map);
  GstRawFrame frame = { .sensor = *gst_raw_defect_map_get_sensor (map) };
  GstRawChain *chain = gst_raw_chain_new ();
  GError *error = NULL;
  guint8 pixels[12 * 10];

  gst_raw_info_init (&frame.info, choice % (GST_RAW_MOSAIC_RGBIR + 1),
      GST_RAW_PACKING_8, 8);
  g_assert_true (gst_raw_info_set_size (&frame.info, 12, 10, NULL));
  frame.data = memset (pixels, 77, sizeof (pixels));
  frame.sensor.offset_x += choice % 5;
  frame.sensor.binning *= 1 + choice % 2;
  frame.sensor.vflip = choice % 7 < 3;
  gst_raw_chain_begin (chain, &frame);
  fuzz_check_outcome (gst_raw_listed_repair_plan (listed, &frame, choice % 4,
                          chain, &error) &&
          gst_raw_chain_run_to_frame (chain, &frame, &error),
      &error);
  gst_raw_chain_free (chain);
  for (gsize i = 0; i < sizeof (pixels); i++)
    g_assert_cmpuint (pixels[i], ==, 77);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  GError *error = NULL;
  g_autoptr (GstRawDefectMap) map =
      gst_raw_defect_map_parse (data, size, &error);
  g_autoptr (GstRawDefectMap) again = NULL;
  g_autofree gchar *text = NULL;

  fuzz_check_outcome (map != NULL, &error);
  if (!map)
    return 0;
  text = gst_raw_defect_map_serialize (map, NULL);
  again =
      gst_raw_defect_map_parse ((const guint8 *) text, strlen (text), &error);
  g_assert_no_error (error);
  g_assert_cmpuint (gst_raw_defect_map_count (again), ==,
      gst_raw_defect_map_count (map));
  repair (g_steal_pointer (&map), size);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_text_seeds (seeds,
      "raw-defect-map 1\n# a cluster and a corner\nsize 12 10\nx y\n"
      "4 4\n5 4\n4 5\n6 4\n8 4\n11 9\n0 0\n");
  fuzz_add_text_seeds (seeds, "sep=,\nx,y\n4.0,4e0,1700000000\n[5 4]\n");
  fuzz_add_text_seeds (seeds,
      "raw-defect-map 1\n# offset-x=4\n# offset-y=0\n# binning=1\n# vflip=1\n"
      "# serial-number=0A1B\nsize 40 30\n4 24\n4 25\n4 26\n5 24\n");
  fuzz_add_text_seeds (seeds,
      "raw-defect-map,1\nsize;32768;8192\ny,x\n\"8191\",\"32767\" # last\n");
}
