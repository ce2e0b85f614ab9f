/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The one folder that the tool saves in. It makes up the names itself, and
 * never replaces a file. */

#pragma once

#include "convert.h"

typedef struct {
  gchar *path;
  GPtrArray *saved; /* the names of the finished files */
} TuneFolder;

gboolean tune_folder_open (TuneFolder *folder, const gchar *path,
    GError **error);
void tune_folder_close (TuneFolder *folder);

/* Creates an empty file, such as dark-20270101-120000.pgm, and returns its
 * path. */
gchar *tune_folder_create (TuneFolder *folder, const gchar *kind,
    const gchar *extension, GError **error);

/* Offers the file to the page, or removes it if it is still empty. */
void tune_folder_finish (TuneFolder *folder, const gchar *path);

/* Saves what `elements` make of a frame. */
gboolean tune_folder_save (TuneFolder *folder, GstSample *sample,
    const gchar *elements, const gchar *extension, GError **error);

/* The contents of a file that this run has saved. */
GBytes *tune_folder_read (TuneFolder *folder, const gchar *name,
    GError **error);
