/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "correct/defect-map.h"
#include <string.h>

#define MAX_REPAIRED_PIXELS 4096

/* Repairs a flat frame, which must stay flat. */
static void
repair (GstRawDefectMap *map, const gchar *text, guint choice)
{
  const gchar *size = strstr (text, "\nsize ") + strlen ("\nsize ");
  gchar *rest;
  guint width = g_ascii_strtoull (size, &rest, 10);
  guint height = g_ascii_strtoull (rest, NULL, 10);
  g_autofree guint8 *pixels = NULL;
  GstRawFrame frame = { 0 };

  if ((guint64) width * height > MAX_REPAIRED_PIXELS)
    return;
  gst_raw_info_init (&frame.info, choice % (GST_RAW_MOSAIC_RGBIR + 1),
      GST_RAW_PACKING_8, 8);
  g_assert_true (gst_raw_info_set_size (&frame.info, width, height, NULL));
  g_assert_true (gst_raw_defect_map_check_size (map, &frame.info, NULL));
  pixels = g_malloc (gst_raw_info_size (&frame.info));
  frame.data = memset (pixels, 77, gst_raw_info_size (&frame.info));
  gst_raw_defect_map_repair (map, &frame, choice % 4);
  for (gsize i = 0; i < gst_raw_info_size (&frame.info); i++)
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
  repair (map, text, size);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_text_seeds (seeds,
      "raw-defect-map 1\n# a cluster and a corner\nsize 12 10\nx y\n"
      "4 4\n5 4\n4 5\n6 4\n8 4\n11 9\n0 0\n");
  fuzz_add_text_seeds (seeds,
      "raw-defect-map,1\nsize;32768;8192\ny,x\n\"8191\",\"32767\" # last\n");
}
