target_sources(mda_formats PRIVATE
  base_layer.cpp dlc_decoder.cpp dlc_encoder.cpp predictor.cpp predictor_fit.cpp)
