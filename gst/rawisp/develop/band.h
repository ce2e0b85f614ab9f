/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Develops a band of rows. Each row goes all the way to the picture before the
 * next is read, so that the kernels meet in the cache. */

#pragma once

#include "job.h"
#include "../bands/step.h"

G_BEGIN_DECLS

/* The step uses `job` while it runs. */
GstRawStep gst_raw_develop_step (GstRawDevelopJob *job);

G_END_DECLS
