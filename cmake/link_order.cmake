# A program is mapped 64 kB at a time, and a short run spends much of its time on that. This linker
# script puts side by side what nearly every run uses. A name that matches nothing does no harm.
set(common_of_libc
    libc-start libc-tls libc_early_init init-first init-misc ctype-info getrandom enbl-secure
    dl-debug* dl-find_object dl-load dl-origin dl-reloc dl-tls* dl-tunables dl-early_allocate
    dl-support dl-rseq-symbols elision-conf pthread_mutex_* single_threaded lowlevellock vars
    libc-cleanup alloca_cutoff cxa_atexit exit _exit environ getenv getopt* sched_* *setjmp sigjmp
    *sigaction sysv_signal malloc msort brk sbrk mmap64 mprotect madvise getrlimit64
    open64 read write close fstat*64 isatty tcgetattr readlink canonicalize
    stdio stdfiles fileops genops strops filedoalloc iofflush iofputs iofwrite ferror
    snprintf vsnprintf vfprintf-internal printf_fp reg-* _itoa itoa-digits
    strtod strtod_l strtol strtol_l cmp ?shift mul mul_1 divrem mpn2dbl dbl2mpn fpioconst tens_in_limb
    global-locale xlocale C-ctype C-numeric varshift
    mem??? mem???? rawmemchr stpcpy str??? str???? str????? strcasecmp* strncase strncase_l strchrnul
    wcscpy wcslen wcsnlen wmem???
    mem*-avx*-unaligned-erms mem*-avx2 mem*-evex str*-avx2 str*-evex str*-sse4)
set(common_of_libm e_hypot w_hypot s_atan s_ceil s_expm1 s_floor s_log1p s_nextafter s_sin s_tan
    s_sincos s_fmax s_fmin s_sin-fma sincostab e_asin e_atan2 e_exp e_log e_pow e_pow-fma w_pow
    e_exp_data e_pow_log_data)
set(common_of_libgsl error glfixed)
set(common_of_libgcc cpuinfo unwind-dw2*)

# Sets `members` to the names of the objects that come from these folders.
function(objects_of members)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB sources ${ARGN})
  list(TRANSFORM sources REPLACE ".*/" "")
  set(${members} ${sources} PARENT_SCOPE)
endfunction()
set(common_of_libgrammar *)
objects_of(common_of_libinterp interp interp/cli interp/eval interp/values interp/output
           interp/statements/section interp/statements/bar)
list(REMOVE_ITEM common_of_libinterp catalogue.c)
list(APPEND common_of_libinterp files.c statement_tables.c embedded_files.c)
objects_of(common_of_libplas runtime/core runtime/pulse runtime/material runtime/section runtime/column
           runtime/linear runtime/fibre)

function(write_link_order path)
  set(script "")
  foreach(section text rodata data.rel.ro data bss)
    set(inputs "(.${section} .${section}.*)")
    set(side BEFORE)
    if(section STREQUAL "data")
      set(inputs "(.data .data.rel .data.rel.local)")
    elseif(section STREQUAL "rodata")
      set(side AFTER) # or it would be mapped as code
    endif()
    string(APPEND script "SECTIONS { .${section}_common : {\n*crt*.o${inputs} *main.c.o${inputs}\n")
    foreach(library libc libm-* libgcc* libgsl libgrammar libinterp libplas)
      string(REGEX MATCH "[a-z]+" name ${library})
      foreach(member ${common_of_${name}})
        string(APPEND script "*/${library}.a:${member}.o${inputs}\n")
      endforeach()
    endforeach()
    string(APPEND script "} } INSERT ${side} .${section};\n")
  endforeach()
  file(CONFIGURE OUTPUT ${path} CONTENT "${script}")
endfunction()
