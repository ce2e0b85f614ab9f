/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "opencv.h"

#include <opencv2/imgproc.hpp>

void
opencv_demosaic (gpointer to, gint channels, gpointer from, gint sample_bytes,
    gint width, gint height)
{
  int depth = sample_bytes == 1 ? CV_8U : CV_16U;
  cv::Mat mosaic (height, width, CV_MAKETYPE (depth, 1), from);
  cv::Mat picture (height, width, CV_MAKETYPE (depth, channels), to);

  cv::setNumThreads (0);
  /* OpenCV names a mosaic by the second and third pixel of its second row. */
  cv::cvtColor (mosaic, picture,
      channels == 3 ? cv::COLOR_BayerGB2BGR : cv::COLOR_BayerGB2BGRA);
}
