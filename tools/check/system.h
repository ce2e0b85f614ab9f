/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What this computer has that a sensor needs. */

#pragma once

#include <glib.h>

typedef struct {
  GString *versions; /* of the board, the kernel and the software */
  GString *devices; /* nodes and permissions, receivers and their entities */
  GString *links; /* between the entities */

  guint n_receivers;
  guint n_sensor_entities;
  guint n_forbidden_nodes; /* of video and media */
  gboolean has_spi;
  gboolean has_serial_port;
} CheckSystem;

CheckSystem *check_system_survey (void);
void check_system_free (CheckSystem *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CheckSystem, check_system_free)

/* What to try if no sensor was found. */
gchar *check_system_advise (const CheckSystem *system);
