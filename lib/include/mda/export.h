/** @file
 * Marks what the shared libraries export. Everything else is hidden. */
#ifndef MDA_EXPORT_H
#define MDA_EXPORT_H

/** @def MDA_API
 * Stands before each function and class that a shared library exports. Programs do not need it. */
#if defined(__GNUC__)
#define MDA_API __attribute__((visibility("default")))
#else
#define MDA_API
#endif

#endif
