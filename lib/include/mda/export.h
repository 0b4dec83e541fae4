/* Marks what the shared libraries export. Everything else is hidden. */
#ifndef MDA_EXPORT_H
#define MDA_EXPORT_H

#if defined(__GNUC__)
#define MDA_API __attribute__((visibility("default")))
#else
#define MDA_API
#endif

#endif
