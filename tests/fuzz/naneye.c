/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "naneye.h"

void
fuzz_add_naneye_seeds (GPtrArray *seeds, TestLink link, guint n_samples,
    const guint8 options[2])
{
  const guint row =
      TEST_NANEYE_ROW_WORDS * test_link_word_symbols (link) * n_samples / 8;
  const guint n_sync_rows = TEST_NANEYE_SYNC_WORDS / TEST_NANEYE_ROW_WORDS;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autofree guint16 *picture = test_naneye_picture_new (rand, -1);
  g_autoptr (GByteArray) line = g_byte_array_new ();
  g_autoptr (GByteArray) samples = g_byte_array_new ();
  g_autoptr (GBytes) packed = NULL;
  const guint8 *rows;

  test_line_add_frame (line, link, picture, TEST_PARTS_ALL);
  for (guint i = 0; i < line->len * n_samples; i++)
    g_byte_array_append (samples, &line->data[i / n_samples], 1);
  packed = test_line_pack (samples);
  rows = (const guint8 *) g_bytes_get_data (packed, NULL) + n_sync_rows * row;

  for (guint i = 0; i < 3; i++) {
    static const guint n_repeats[] = { 0, 2, TEST_NANEYE_SIZE - 2 };
    g_autoptr (GByteArray) recipe = g_byte_array_new ();

    g_byte_array_append (recipe, options, 2);
    fuzz_recipe_add_bytes (recipe, rows - i * row / 4, row + i * row / 4);
    fuzz_recipe_add_repeat (recipe, row, n_repeats[i]);
    if (i > 0)
      fuzz_recipe_add_bytes (recipe, rows + (TEST_NANEYE_SIZE - 1) * row,
          row + row / 4);
    fuzz_add_seed (seeds, recipe->data, recipe->len);
  }
}
