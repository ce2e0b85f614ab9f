/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a fuzz target without libFuzzer.
 *
 *   fuzz-NAME [PATH...]     its seeds, mutations of them, and the given files
 *                           and the files of the given folders
 *   fuzz-NAME --seeds DIR   writes the seeds
 */

#include "fuzz.h"

#include <stdlib.h>
#include <string.h>

#define N_MUTANTS 300

int LLVMFuzzerInitialize (int *argc, char ***argv);

/* On a copy of the exact size, so that a sanitizer sees any read beyond it. */
static void
run (gconstpointer data, gsize size)
{
  g_autofree guint8 *copy = g_malloc (MAX (size, 1));

  LLVMFuzzerTestOneInput (size > 0 ? memcpy (copy, data, size) : copy, size);
}

static void
mutate (GByteArray *bytes, GRand *rand)
{
  guint at = g_rand_int_range (rand, 0, bytes->len);
  guint length = g_rand_int_range (rand, 1, MIN (bytes->len - at, 16) + 1);

  switch (g_rand_int_range (rand, 0, 5)) {
    case 0:
      bytes->data[at] ^= 1 << g_rand_int_range (rand, 0, 8);
      break;
    case 1:
      memset (bytes->data + at, (guint8) g_rand_int (rand), length);
      break;
    case 2:
      g_byte_array_remove_range (bytes, at, length);
      break;
    case 3:
      g_byte_array_set_size (bytes, bytes->len + length);
      memmove (bytes->data + at + length, bytes->data + at,
          bytes->len - length - at);
      break;
    default:
      g_byte_array_set_size (bytes, at);
  }
}

static void
run_seeds (const GPtrArray *seeds)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  run (NULL, 0);
  for (guint i = 0; i < seeds->len + N_MUTANTS; i++) {
    g_autoptr (GByteArray) bytes =
        g_bytes_unref_to_array (g_bytes_ref (seeds->pdata[i % seeds->len]));

    for (guint n = 0; i >= seeds->len && n <= i % 3 && bytes->len > 0; n++)
      mutate (bytes, rand);
    run (bytes->data, bytes->len);
  }
}

static void
run_file (const gchar *path)
{
  g_autofree gchar *data = NULL;
  GError *error = NULL;
  gsize size;

  g_file_get_contents (path, &data, &size, &error);
  g_assert_no_error (error);
  run (data, size);
}

static void
run_path (const gchar *path)
{
  g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);
  const gchar *name;

  if (!dir)
    run_file (path);
  while (dir && (name = g_dir_read_name (dir))) {
    g_autofree gchar *file = g_build_filename (path, name, NULL);

    run_file (file);
  }
}

static void
write_seeds (const GPtrArray *seeds, const gchar *dir)
{
  for (guint i = 0; i < seeds->len; i++) {
    g_autofree gchar *path = g_strdup_printf ("%s/seed-%u", dir, i);
    GError *error = NULL;

    g_file_set_contents (path, g_bytes_get_data (seeds->pdata[i], NULL),
        g_bytes_get_size (seeds->pdata[i]), &error);
    g_assert_no_error (error);
  }
}

int
main (int argc, char **argv)
{
  g_autoptr (GPtrArray) seeds =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);

  LLVMFuzzerInitialize (&argc, &argv);
  fuzz_make_seeds (seeds);
  g_assert_cmpuint (seeds->len, >, 0);
  if (argc == 3 && g_str_equal (argv[1], "--seeds")) {
    write_seeds (seeds, argv[2]);
    return EXIT_SUCCESS;
  }
  run_seeds (seeds);
  for (int i = 1; i < argc; i++)
    run_path (argv[i]);
  return EXIT_SUCCESS;
}
