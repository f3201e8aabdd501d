{
  # The inner loops are built once per instruction set, and the addon chooses among them at run time.
  'target_defaults': {
    'cflags_cc': ['-O3', '-fPIC', '-ffp-contract=fast', '-fno-math-errno', '-fvisibility=hidden', '-Wno-psabi'],
    'xcode_settings': {'MACOSX_DEPLOYMENT_TARGET': '11.0'},
  },
  'targets': [
    {
      'target_name': 'kernels',
      # Every kernels/src/*.cc is compiled as one file, so that napi.h is compiled only once.
      # The files therefore share their unnamed namespace.
      'sources': [
        '<!(mkdir -p build && printf \'#include "../%s"\\n\' kernels/src/*.cc > build/all.cc && echo build/all.cc)',
        'kernels/src/simd/simd.cc',
      ],
      'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': ['USHER_INSTRUCTION_SET=baseline', 'NAPI_CPP_EXCEPTIONS', 'NODE_ADDON_API_CPP_EXCEPTIONS_ALL'],
      'cflags!': ['-fno-exceptions'],
      'cflags_cc!': ['-fno-exceptions'],
      'xcode_settings': {'GCC_ENABLE_CPP_EXCEPTIONS': 'YES'},
      'conditions': [['target_arch=="x64"', {'dependencies': ['avx2', 'avx512']}]],
    },
  ],
  'conditions': [
    ['target_arch=="x64"', {
      'targets': [
        {
          'target_name': 'avx2',
          'type': 'static_library',
          'sources': ['kernels/src/simd/simd.cc'],
          'defines': ['USHER_INSTRUCTION_SET=avx2'],
          'cflags_cc': ['-mavx2', '-mfma'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-mavx2', '-mfma']},
        },
        {
          'target_name': 'avx512',
          'type': 'static_library',
          'sources': ['kernels/src/simd/simd.cc'],
          'defines': ['USHER_INSTRUCTION_SET=avx512'],
          'cflags_cc': ['-mavx512f', '-mfma'],
          'xcode_settings': {'OTHER_CPLUSPLUSFLAGS': ['-mavx512f', '-mfma']},
        },
      ],
    }],
  ],
}
